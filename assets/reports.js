// A report arrives as a list of parts. Drawing them all at once would hold back the answer for most of a second.
(() => {
  // Long enough for a chart to be drawn and painted before the next part competes with it.
  const PAUSE_MS = 50;
  let latest = 0;

  const slots = () => [...document.querySelectorAll(".report > .slot")];
  const painted = () => new Promise((resume) => requestAnimationFrame(() => setTimeout(resume, PAUSE_MS)));

  async function fill(parts, turn, isFinal) {
    for (const [index, slot] of slots().entries()) {
      if (turn !== latest || !slot.isConnected) return;
      if (parts[index] || slot.firstChild) dash_clientside.set_props(slot.id, { children: parts[index] ?? null });
      slot.toggleAttribute("data-half", /\bhalf\b/.test(parts[index]?.props.className));
      delete slot.dataset.outdated;
      // The heading and the first chart go together.
      if (index > 0 && parts[index + 1]) await painted();
    }
    document.querySelector(".report")?.setAttribute("aria-busy", !isFinal);
  }

  // Long work is asked after until it ends. Asking is also what tells the server that someone still waits for it.
  let asking;
  function showProgress({ running, cancelled, parts }) {
    clearTimeout(asking);
    const box = document.querySelector(".working");
    if (!box) return;
    const ask = (cancel) =>
      box.isConnected && dash_clientside.set_props(box.dataset.poll, { data: { cancel, at: Date.now() } });
    box.hidden = running === undefined && !cancelled;
    const isProvisional = parts || document.querySelector(".slot:not([data-outdated]) .answer");
    const working = isProvisional ? "Provisional answer. Working…" : "Working…";
    box.querySelector("span").textContent = cancelled ? "Cancelled. No answer for these inputs." : working;
    Object.assign(box.querySelector("progress"), { value: running ?? 0, hidden: !!cancelled });
    Object.assign(box.querySelector("button"), {
      textContent: cancelled ? "Run again" : "Cancel",
      onclick: () => {
        clearTimeout(asking);
        ask(!cancelled);
      },
    });
    if (running !== undefined) asking = setTimeout(() => ask(false), 100);
  }

  window.dash_clientside = window.dash_clientside || {};
  dash_clientside.reports = {
    draw(answer) {
      if (!answer) return;
      showProgress(answer);
      for (const place of document.querySelectorAll(".field-error[id$='-error']")) {
        place.textContent = place.id === answer.errorAt ? answer.error : "";
        if (place.textContent) place.closest("details")?.setAttribute("open", "");
      }
      fleetdash.describeFields();
      // An answer that stays dimmed is out of reach of the keyboard and screen readers too.
      document.querySelector(".report")?.toggleAttribute("inert", "error" in answer || "cancelled" in answer);
      if (answer.cancelled) dash_clientside.reports.outdate();
      // Parts that come while the work is still running are provisional.
      if (answer.parts) fill(answer.parts, ++latest, !("running" in answer));
    },

    // Each part stays dimmed until its successor is in place, which is never if the input is wrong.
    outdate() {
      latest++;
      for (const slot of slots()) slot.dataset.outdated = "";
      document.querySelector(".report")?.setAttribute("aria-busy", true);
    },
  };
})();
