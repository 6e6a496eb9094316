// What was typed on each page, kept in this browser for each user. The keys come from web/returning.py.
(() => {
  // Whatever storage refuses, being full or blocked, lasts until the page is reloaded.
  const unstored = new Map();
  const prefix = () => `fleetdash ${JSON.stringify(document.querySelector("[data-user]")?.dataset.user ?? "")} `;
  const today = () => new Date().toDateString();

  function stored() {
    try {
      return Object.entries(localStorage);
    } catch {
      return [];
    }
  }

  function textOf(record) {
    try {
      const { text, day } = JSON.parse(record);
      return typeof text === "string" && (!day || day === today()) ? text : undefined;
    } catch {
      return undefined;
    }
  }

  window.typedInputs = {
    all() {
      const mine = [...stored(), ...unstored].filter(([key]) => key.startsWith(prefix()));
      return Object.fromEntries(mine.map(([key, record]) => [key.slice(prefix().length), textOf(record)]));
    },

    // A null text forgets it. A date lasts only for the day on which it was typed.
    keep({ keptAs, isDate }, text) {
      if (!keptAs) return;
      const key = prefix() + keptAs;
      const record = JSON.stringify({ text, day: isDate && today() });
      unstored.delete(key);
      try {
        localStorage.removeItem(key);
        if (text !== null) localStorage.setItem(key, record);
      } catch {
        unstored.set(key, record);
      }
    },
  };
})();
