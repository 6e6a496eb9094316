// The address holds the scenario. Moving between pages adds to the history; changing an input does not.
(() => {
  // Proxies refuse long addresses, so a long query goes after the #, which is never sent.
  const LONGEST_QUERY = 1500;
  let visits = 0;
  let shown = location.href;

  const currentQuery = () => new URLSearchParams(location.search.slice(1) || location.hash.slice(1));
  const here = (query) =>
    location.pathname + (query.size ? `${`${query}`.length > LONGEST_QUERY ? "#" : "?"}${query}` : "");

  function markNavigation() {
    const query = currentQuery();
    // A saved scenario's short address does not show its settings, so the page tells them.
    const opened = query.has("saved") && !query.has("edited") && document.querySelector("[data-opened]");
    let settings = opened ? new URLSearchParams(opened.dataset.opened) : query;
    if (document.querySelector("[data-own-settings]")) settings = new URLSearchParams();
    const names = document.querySelector("[data-carried]")?.dataset.carried.split(" ") ?? [];
    for (const link of document.querySelectorAll("a.carries")) {
      const own = new URLSearchParams(link.search);
      for (const name of names) {
        if (settings.get(name)) own.set(name, settings.get(name));
        else own.delete(name);
      }
      link.search = own;
    }
    const links = [...document.querySelectorAll(".side-nav a")];
    const current = links.find((link) => link.pathname === location.pathname.replace(/\/$/, "")) ?? links[0];
    for (const link of links) link.ariaCurrent = link === current ? "page" : null;
    if (current) document.title = `${current.textContent} · FleetDash`;
  }

  function applies({ onlyWith, onlyValues, onlyWithout }, texts) {
    if (!onlyWith) return !texts[onlyWithout];
    return onlyValues.length ? onlyValues.includes(texts[onlyWith]) : Boolean(texts[onlyWith]);
  }

  function address() {
    shown = location.href;
    markNavigation();
    return { path: location.pathname, query: `${currentQuery()}`, visit: ++visits };
  }

  function push(href) {
    history.pushState(null, "", href);
    scrollTo({ top: 0, behavior: "instant" });
  }

  const show = () => dash_clientside.set_props("address", { data: address() });

  window.fleetdash = {
    query: currentQuery,
    markNavigation,
    go(href) {
      push(href);
      dash_clientside.set_props("notice", { is_open: false });
      show();
    },
  };
  const isUnsaved = () => document.querySelector(".unsaved");
  const mayLeave = () => !isUnsaved() || confirm("Leave, and lose the changes that you have not saved?");
  addEventListener("beforeunload", (event) => isUnsaved() && event.preventDefault());
  addEventListener("popstate", () => (mayLeave() ? show() : history.pushState(null, "", shown)));
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a.page-link-to");
    if (link && !event.ctrlKey && !event.metaKey && !event.shiftKey) {
      event.preventDefault();
      if (mayLeave()) fleetdash.go(link.href);
    }
  });

  window.dash_clientside = window.dash_clientside || {};
  dash_clientside.navigation = {
    follow(target) {
      const [href] = [target].flat();
      if (href) push(href);
      return address();
    },

    // Takes each field's value, then what the fields are. The report is outdated until the server answers.
    rememberInputs(...values) {
      const [page, fields] = values.pop();
      const earlier = currentQuery();
      const query = currentQuery();
      // From here on the address holds every input, and the saved scenario is only what they began from.
      if (query.has("saved")) query.set("edited", document.querySelector(".toolbar").dataset.revision);
      const texts = Object.fromEntries(fields.map(({ name }, index) => [name, values[index]?.trim() ?? ""]));
      for (const field of fields) {
        if (texts[field.name] === field.usual) query.delete(field.name);
        else query.set(field.name, texts[field.name]);
        const place = document.getElementById(`${page}-${field.name}-field`);
        if (place && (field.onlyWith || field.onlyWithout)) place.hidden = !applies(field, texts);
      }
      const triggers = dash_clientside.callback_context.triggered.map(({ prop_id }) => prop_id);
      const hasChanged = ({ name }) =>
        triggers.includes(`${page}-${name}.value`) && query.get(name) !== earlier.get(name);
      const lapsed = fields.filter(hasChanged).flatMap((field) => field.resets);
      if (lapsed.length) {
        for (const name of lapsed) query.delete(name);
        fleetdash.go(here(query));
      } else {
        history.replaceState(null, "", here(query));
        markNavigation();
      }
      dash_clientside.reports.outdate();
    },
  };
})();
