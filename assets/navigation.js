// The address holds the scenario. Moving between pages adds to the history; changing an input does not.
(() => {
  // These follow the planner from page to page.
  const CARRIED = ["data", "gamma", "method", "horizon", "recent_intervals", "significance"];
  // These belong to one data set, and lapse when another is chosen.
  const OF_ONE_DATA_SET = ["aircraft", "parameter", "group_by", "horizon"];
  let visits = 0;

  function markNavigation() {
    const query = new URLSearchParams(location.search);
    const carried = new URLSearchParams([...query].filter(([name]) => CARRIED.includes(name)));
    const links = [...document.querySelectorAll(".side-nav a")];
    const here = links.find((link) => link.pathname === location.pathname.replace(/\/$/, "")) ?? links[0];
    for (const link of links) {
      link.search = carried;
      link.ariaCurrent = link === here ? "page" : null;
    }
    for (const tab of document.querySelectorAll(".views a")) {
      const own = new URLSearchParams(tab.search);
      CARRIED.forEach((name) => (carried.has(name) ? own.set(name, carried.get(name)) : own.delete(name)));
      if (tab.pathname.endsWith("/ranking")) tab.search = own;
    }
    if (here) document.title = `${here.textContent} · FleetDash`;
  }

  function address() {
    markNavigation();
    return { path: location.pathname, query: location.search.slice(1), visit: ++visits };
  }

  function push(href) {
    history.pushState(null, "", href);
    scrollTo({ top: 0, behavior: "instant" });
  }

  const show = () => dash_clientside.set_props("address", { data: address() });

  window.fleetdash = {
    go(href) {
      push(href);
      show();
    },
  };
  addEventListener("popstate", show);
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a.page-link-to");
    if (link && !event.ctrlKey && !event.metaKey && !event.shiftKey) {
      event.preventDefault();
      fleetdash.go(link.href);
    }
  });

  window.dash_clientside = window.dash_clientside || {};
  dash_clientside.navigation = {
    follow(href) {
      if (href) push(href);
      return address();
    },

    // Takes each field's value, then what the fields are. The report is outdated until the server answers.
    rememberInputs(...values) {
      const [page, fields] = values.pop();
      const query = new URLSearchParams(location.search);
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
        OF_ONE_DATA_SET.forEach((name) => query.delete(name));
        fleetdash.go(`${location.pathname}?${query}`);
      } else {
        history.replaceState(null, "", location.pathname + (query.size ? `?${query}` : ""));
        markNavigation();
      }
      dash_clientside.reports.outdate();
    },
  };
})();
