// Buttons with a `data-action`, and an answer's downloads. Both name the answer that is shown by its token.
(() => {
  const SLOW_MS = 1000;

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

  const tell = (words) => dash_clientside.set_props("notice", { children: words, is_open: Boolean(words) });

  // Fetched here, since a browser left to itself would not show why the server refused.
  async function download(path, query) {
    let isSlow = false;
    const slow = setTimeout(() => {
      isSlow = true;
      tell("Preparing the file…");
    }, SLOW_MS);
    const body = new URLSearchParams({ query });
    const response = await fetch(path, { method: "POST", body }).finally(() => clearTimeout(slow));
    if (!response.ok) {
      const isWorded = response.headers.get("Content-Type")?.startsWith("text/plain");
      tell(`Nothing was downloaded. ${isWorded ? await response.text() : "Reload the page, and try again."}`);
      return;
    }
    const [, name] = response.headers.get("Content-Disposition").match(/filename="?([^";]+)/);
    const href = URL.createObjectURL(await response.blob());
    editors.element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    if (isSlow) tell("");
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
          answer: dash_clientside.reports.token(),
          at: Date.now(),
        },
      });
    } else if (link?.matches(".with-query")) {
      event.preventDefault();
      const query = fleetdash.query();
      query.set("answer", dash_clientside.reports.token());
      download(link.pathname, query);
    } else if (link?.hash.includes("=") || new URLSearchParams(link?.search).has("answer")) {
      event.preventDefault();
      download(link.pathname, link.hash.slice(1) || link.search.slice(1));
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
        tell("The server cannot be reached, so this page is not up to date.");
        throw error;
      },
    );
})();
