// The address holds the scenario. Moving between pages adds to the history; changing an input does not.
(() => {
  // These follow the planner from page to page.
  const CARRIED = ["data", "gamma", "method", "horizon", "recent_intervals", "significance"];
  // These belong to one data set, and lapse when another is chosen.
  const OF_ONE_DATA_SET = ["aircraft", "parameter", "group_by", "horizon"];
  // Proxies refuse long addresses, so a long query goes after the #, which is never sent.
  const LONGEST_QUERY = 1500;
  let visits = 0;
  let shown = location.href;

  const currentQuery = () => new URLSearchParams(location.search.slice(1) || location.hash.slice(1));
  const here = (query) => location.pathname + (query.size ? `${`${query}`.length > LONGEST_QUERY ? "#" : "?"}${query}` : "");

  function markNavigation() {
    const query = currentQuery();
    // A saved scenario's short address does not show its settings, so the page tells them.
    const opened = query.has("saved") && !query.has("edited") && document.querySelector("[data-opened]");
    const settings = opened ? new URLSearchParams(opened.dataset.opened) : query;
    const carried = new URLSearchParams([...settings].filter(([name, text]) => text && CARRIED.includes(name)));
    const links = [...document.querySelectorAll(".side-nav a")];
    const current = links.find((link) => link.pathname === location.pathname.replace(/\/$/, "")) ?? links[0];
    for (const link of links) {
      link.search = carried;
      link.ariaCurrent = link === current ? "page" : null;
    }
    for (const tab of document.querySelectorAll(".views a")) {
      const own = new URLSearchParams(tab.search);
      CARRIED.forEach((name) => (carried.has(name) ? own.set(name, carried.get(name)) : own.delete(name)));
      if (tab.pathname.endsWith("/ranking")) tab.search = own;
    }
    if (current) document.title = `${current.textContent} · FleetDash`;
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
      const query = currentQuery();
      // From here on the address holds every input, and the saved scenario is only what they began from.
      if (query.has("saved")) query.set("edited", document.querySelector(".toolbar").dataset.revision);
      const earlierData = query.get("data");
      const texts = Object.fromEntries(fields.map(([name], index) => [name, values[index]?.trim() ?? ""]));
      for (const [name, usual, onlyWith, onlyValues, onlyWithout] of fields) {
        if (texts[name] === usual) query.delete(name);
        else query.set(name, texts[name]);
        const field = document.getElementById(`${page}-${name}-field`);
        const applies = onlyValues.length ? onlyValues.includes(texts[onlyWith]) : onlyWith ? texts[onlyWith] : !texts[onlyWithout];
        if (field && (onlyWith || onlyWithout)) field.hidden = !applies;
      }
      const dataChanged = dash_clientside.callback_context.triggered.some(({ prop_id }) => /-data\./.test(prop_id));
      if (dataChanged && query.get("data") !== earlierData) {
        // The programme's aircraft are typed, and are not to be lost.
        if (page !== "programme") OF_ONE_DATA_SET.forEach((name) => query.delete(name));
        fleetdash.go(here(query));
      } else {
        history.replaceState(null, "", here(query));
        markNavigation();
      }
      dash_clientside.reports.outdate();
    },
  };
})();
