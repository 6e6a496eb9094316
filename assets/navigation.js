// The address holds the scenario. Moving between pages adds to the history; changing an input does not.
(() => {
  // Proxies refuse long addresses, so a long query goes after the #, which is never sent.
  const LONGEST_QUERY = 1500;
  let visits = 0;
  let shown = location.href;

  const currentQuery = () => new URLSearchParams(location.search.slice(1) || location.hash.slice(1));
  const here = (query) =>
    location.pathname + (query.size ? `${`${query}`.length > LONGEST_QUERY ? "#" : "?"}${query}` : "");

  // What the server said of the page now shown, and what the latest page with a fleet hands on to the others.
  let opened = {};
  let trail = { fleet: {}, settings: {} };

  function carrySettings(query) {
    const names = document.querySelector("[data-carried]").dataset.carried.split(" ");
    trail.settings = Object.fromEntries([...query].filter(([name, text]) => text && names.includes(name)));
  }

  function markNavigation() {
    for (const link of document.querySelectorAll("a.carries")) {
      const isView = link.closest(".views");
      const view = new URLSearchParams(link.search).get("analysis");
      const wants = isView ? opened.data && "settings" : link.dataset.wants;
      const fleet = isView ? { data: opened.data } : trail.fleet;
      link.search = new URLSearchParams({
        ...(view && { analysis: view }),
        ...(wants && fleet),
        ...(wants === "settings" && (isView || Object.keys(fleet).length) && trail.settings),
        resume: 1,
      });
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
    dash_clientside.reports.leave();
    shown = location.href;
    markNavigation();
    const query = currentQuery();
    const typed = query.has("resume") || !query.size ? typedInputs.all() : {};
    return { path: location.pathname, query: `${query}`, typed, visit: ++visits };
  }

  function replace(query) {
    history.replaceState(null, "", here(query));
    shown = location.href;
  }

  const pageFields = () => JSON.parse(document.querySelector("[data-fields]")?.dataset.fields ?? "[]");

  function markChanges() {
    const query = currentQuery();
    const isChanged = ({ name, opensWith }) => name !== "data" && query.has(name) && query.get(name) !== opensWith;
    const again = document.querySelector(".start-again");
    if (again) again.hidden = !query.has("saved") && !pageFields().some(isChanged);
    const isChangedInMore = (field) => field.advanced && isChanged(field);
    document.querySelector(".pop-over.more")?.classList.toggle("changed", pageFields().some(isChangedInMore));
  }

  function startAgain() {
    for (const field of pageFields()) typedInputs.keep(field, null);
    const query = new URLSearchParams({ analysis: opened.analysis });
    if (opened.data) query.set("data", opened.data);
    fleetdash.go(here(query));
  }

  // A picker that builds the page anew keeps the focus, so that its arrow keys go on working.
  let refocus;
  async function arrive(visit) {
    const heading = () => document.querySelector(`#page-heading[data-visit="${visit}"]`);
    while (visit === visits && !heading()) await new Promise((resume) => setTimeout(resume, 20));
    if (visit !== visits) return;
    markNavigation();
    markChanges();
    fleetdash.describeFields();
    if (visit > 1) (document.getElementById(refocus) ?? heading()).focus({ preventScroll: true });
    refocus = undefined;
  }

  function push(href) {
    history.pushState(null, "", href);
    scrollTo({ top: 0, behavior: "instant" });
  }

  const show = () => dash_clientside.set_props("address", { data: address() });

  window.fleetdash = {
    query: currentQuery,
    // Dash's inputs take no ARIA attributes, so hints and errors are tied to them here.
    describeFields() {
      for (const error of document.querySelectorAll(".field > .field-error[id]")) {
        const id = error.id.replace(/-error$/, "");
        const control = error.parentElement.querySelector(`:is(input, select, textarea, button)[id="${id}"]`);
        const hint = document.getElementById(`${id}-hint`);
        control?.setAttribute("aria-describedby", hint ? `${error.id} ${hint.id}` : error.id);
        control?.setAttribute("aria-invalid", Boolean(error.textContent));
      }
    },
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
    } else if (event.target.closest(".skip-link")) {
      // Following it would put its # in the place of a long query.
      event.preventDefault();
      document.getElementById("page-heading")?.focus();
    } else if (event.target.closest(".start-again")) {
      startAgain();
    }
  });

  window.dash_clientside = window.dash_clientside || {};
  dash_clientside.navigation = {
    follow(target) {
      const [href] = [target].flat();
      if (href) push(href);
      return address();
    },

    // The server has filled in the fleet and what was remembered. The address takes those up.
    opened(page) {
      if (page?.visit !== visits) return;
      opened = page;
      replace(new URLSearchParams(page.query));
      if (page.data) {
        if (JSON.stringify(page.onward) !== JSON.stringify(trail.fleet)) trail = { fleet: page.onward, settings: {} };
        if (page.analysis) carrySettings(new URLSearchParams(page.settings));
      }
      arrive(page.visit);
    },

    // Takes each field's value. The report is outdated until the server answers.
    rememberInputs(...values) {
      const [page, fields] = [opened.analysis, pageFields()];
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
      // A bare address would stand for whatever its reader last typed.
      if (!query.size) query.set("analysis", page);
      const triggers = dash_clientside.callback_context.triggered.map(({ prop_id }) => prop_id);
      const changed = fields.filter(
        ({ name }) => triggers.includes(`${page}-${name}.value`) && query.get(name) !== earlier.get(name),
      );
      const lapsed = changed.flatMap((field) => field.resets);
      const isOtherFleet = changed.some(({ name }) => name === "data");
      for (const name of lapsed) query.delete(name);
      for (const field of changed.length ? fields : []) {
        // A date that came with a link, or was typed before midnight, does not begin its day anew.
        if (field.isDate && !changed.includes(field)) continue;
        if (!(isOtherFleet && lapsed.includes(field.name))) typedInputs.keep(field, query.get(field.name));
      }
      if (lapsed.length) {
        if (isOtherFleet) query.set("resume", 1);
        refocus = document.activeElement.id;
        fleetdash.go(here(query));
      } else {
        replace(query);
        if (opened.data) carrySettings(query);
        markNavigation();
        markChanges();
      }
      dash_clientside.reports.outdate();
    },
  };
})();
