// Buttons with a `data-action`, and downloads whose scenario is too long for an address.
(() => {
  function typedAround(button) {
    const values = {};
    const form = button.closest("[data-form]");
    for (const box of form?.querySelectorAll("[name]:not([type=checkbox])") ?? []) {
      values[box.name] = box.value;
      values[`was:${box.name}`] = box.closest("[data-was]")?.dataset.was;
    }
    for (const list of form?.querySelectorAll("[data-ticks]") ?? []) {
      values[list.dataset.ticks] = [...list.querySelectorAll(":checked")].map((box) => box.name);
      values[`was:${list.dataset.ticks}`] = list.dataset.was.split(",").filter(Boolean);
    }
    return values;
  }

  function post(path, query) {
    const field = editors.element("input", { type: "hidden", name: "query", value: query });
    const form = document.body.appendChild(editors.element("form", { method: "post", action: path }, [field]));
    form.submit();
    form.remove();
  }

  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-action]");
    const link = event.target.closest("a[href*='/_download/']");
    if (button) {
      const values = JSON.parse(button.dataset.action);
      // The second click of a double click would save twice.
      if (event.detail > 1 || (values.confirm && !confirm(values.confirm))) return;
      dash_clientside.set_props("action", {
        data: {
          ...typedAround(button),
          ...values,
          path: location.pathname,
          query: `${fleetdash.query()}`,
          at: Date.now(),
        },
      });
    } else if (link?.matches(".with-query") || link?.hash.includes("=")) {
      event.preventDefault();
      post(link.pathname, link.hash.slice(1) || `${fleetdash.query()}`);
    }
  });

  // What is presented or exported is what has been saved.
  document.addEventListener("input", (event) => event.target.closest(".briefing")?.classList.add("unsaved"));

  document.addEventListener(
    "submit",
    (event) => {
      if (!event.target.matches(".goes")) return;
      event.preventDefault();
      fleetdash.go(`${location.pathname}?${new URLSearchParams(new FormData(event.target))}`);
    },
    true,
  );

  // A session that has ended leads to the sign-in page, and back. A server that is away is said to be.
  const send = window.fetch;
  window.fetch = (...request) =>
    send(...request).then(
      (response) => {
        if (response.status === 401) location.reload();
        return response;
      },
      (error) => {
        dash_clientside.set_props("notice", {
          children: "The server cannot be reached, so this page is not up to date.",
          is_open: true,
        });
        throw error;
      },
    );
})();
