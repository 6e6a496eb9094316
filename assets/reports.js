// A report arrives as a list of parts. Drawing them all at once would hold back the answer for most of a second.
(() => {
  // Long enough for a chart to be drawn and painted before the next part competes with it.
  const PAUSE_MS = 50;
  let latest = 0;
  // The answer to the present inputs, if there is one.
  let shown = {};

  // What each slot holds, so that a part that has not changed is not drawn again.
  const contents = new WeakMap();

  const slots = () => [...document.querySelectorAll(".report > .slot")];
  const painted = () => new Promise((resume) => requestAnimationFrame(() => setTimeout(resume, PAUSE_MS)));

  async function fill(parts, turn, isFinal) {
    for (const [index, slot] of slots().entries()) {
      if (turn !== latest || !slot.isConnected) return;
      const content = JSON.stringify(parts[index] ?? null);
      const isNew = content !== (contents.get(slot) ?? "null");
      if (isNew) dash_clientside.set_props(slot.id, { children: reportParts.folded(parts[index] ?? null) });
      contents.set(slot, content);
      slot.toggleAttribute("data-half", /\bhalf\b/.test(parts[index]?.props.className));
      delete slot.dataset.outdated;
      // The heading and the first chart go together.
      if (isNew && index > 0 && parts[index + 1]) await painted();
    }
    document.querySelector(".report")?.setAttribute("aria-busy", !isFinal);
  }

  // Long work is asked after until it ends. Asking is also what tells the server that someone still waits for it.
  let asking;
  function showProgress({ running, queued, cancelled }) {
    clearTimeout(asking);
    const box = document.querySelector(".working");
    if (!box) return;
    const ask = (cancel) =>
      box.isConnected &&
      dash_clientside.set_props(box.dataset.poll, { data: { cancel, shown: shown.token, at: Date.now() } });
    box.hidden = running === undefined && !cancelled;
    const working = queued ? "Waiting for your later runs to end…" : "Working…";
    const words = shown.token ? `Provisional answer. ${working}` : working;
    box.querySelector("span").textContent = cancelled ? "Cancelled. No answer for these inputs." : words;
    const bar = box.querySelector("progress");
    bar.hidden = Boolean(cancelled);
    // With no value the bar moves by itself, as it should until the work can say how far it is.
    if (running) bar.value = running;
    else bar.removeAttribute("value");
    Object.assign(box.querySelector("button"), {
      textContent: cancelled ? "Run again" : "Cancel",
      onclick: () => {
        clearTimeout(asking);
        ask(!cancelled);
      },
    });
    if (running !== undefined) asking = setTimeout(() => ask(false), queued ? 1000 : 100);
  }

  function leave() {
    const box = document.querySelector(".working");
    if (box && !shown.isFinal) navigator.sendBeacon(box.dataset.leave);
    shown = {};
  }
  addEventListener("pagehide", (event) => event.persisted || leave());

  window.dash_clientside = window.dash_clientside || {};
  dash_clientside.reports = {
    leave,
    token: () => (shown.isFinal ? shown.token : ""),

    draw(answer) {
      if (!answer) return;
      if (answer.parts) shown = { token: answer.token, isFinal: !("running" in answer) };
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
      if (answer.parts) fill(answer.parts, ++latest, shown.isFinal);
    },

    // Each part stays dimmed until its successor is in place, which is never if the input is wrong.
    outdate() {
      latest++;
      shown = {};
      for (const slot of slots()) slot.dataset.outdated = "";
      document.querySelector(".report")?.setAttribute("aria-busy", true);
    },
  };
})();
