// The bar's menus are <details>, which only need closing: by Escape, or by a click or the focus going elsewhere.
(() => {
  const open = () => [...document.querySelectorAll("details.pop-over[open]")];

  for (const kind of ["pointerdown", "focusin"]) {
    document.addEventListener(kind, (event) => {
      for (const menu of open()) menu.open = menu.contains(event.target);
    });
  }

  document.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches(".toolbar input")) {
      event.target.closest(".toolbar").querySelector("button").click();
    }
    if (event.key !== "Escape") return;
    for (const menu of open()) {
      menu.open = false;
      menu.querySelector("summary").focus();
    }
  });
})();
