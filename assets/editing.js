// The dialog that a button with `data-edit` opens. The browser keeps the focus inside it, and gives it back.
(() => {
  const LONGEST_WAIT_MS = 30_000;
  const dialog = () => document.getElementById("edit-dialog");
  let asked;
  let openings = 0;

  async function open(button) {
    const opening = ++openings;
    asked = JSON.parse(button.dataset.edit);
    dash_clientside.set_props("edit-asked", { data: { asked, opening } });
    const began = Date.now();
    while (!dialog().querySelector(`[data-opening="${opening}"] button`)) {
      if (opening !== openings || Date.now() - began > LONGEST_WAIT_MS) return;
      await new Promise((resume) => setTimeout(resume, 20));
    }
    dialog().showModal();
    fleetdash.describeFields?.();
    const boxes = [...dialog().querySelectorAll(".field :is(input, select)")];
    (boxes.find((box) => !box.value) ?? boxes[0])?.focus();
  }

  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-edit]");
    if (button) open(button);
    else if (event.target.closest(".edit-cancel")) dialog().close();
  });

  // Insisting holds for what was queried, and not for whatever is typed next.
  document.addEventListener("input", (event) => {
    const form = event.target.closest("#edit-dialog .field")?.closest("form");
    form?.querySelector("[name=sure]:checked")?.click();
  });

  document.addEventListener(
    "submit",
    (event) => {
      const form = event.target;
      if (!form.closest("#edit-dialog")) return;
      event.preventDefault();
      if (Date.now() - Number(form.dataset.sent ?? 0) < LONGEST_WAIT_MS) return;
      form.dataset.sent = Date.now();
      const texts = {};
      for (const box of form.querySelectorAll("[name]")) {
        if (box.type !== "checkbox" || box.checked) texts[box.name] = box.value || (box.checked ? "yes" : "");
      }
      const place = { path: location.pathname, query: `${fleetdash.query()}`, at: Date.now() };
      dash_clientside.set_props("edit-typed", { data: { asked, texts, ...place } });
    },
    true,
  );

  window.dash_clientside = window.dash_clientside || {};
  dash_clientside.editing = {
    // A refusal is written at its field, and what was typed stays.
    settle(outcome) {
      const form = dialog()?.querySelector("form");
      if (!outcome || !form) return;
      if (!outcome.message) {
        dialog().close();
        return;
      }
      delete form.dataset.sent;
      for (const error of form.querySelectorAll(".field-error")) error.textContent = "";
      const box = [...form.querySelectorAll(".field [name]")].find((each) => each.name === outcome.field);
      const place = box?.closest(".field").querySelector(".field-error") ?? form.querySelector(".edit-refusal");
      place.textContent = outcome.message;
      if (outcome.isDoubt) form.dataset.doubted = "";
      fleetdash.describeFields?.();
      box?.focus();
    },
  };
})();
