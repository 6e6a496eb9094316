// Pins: the list in the bar, and the dialog that moves, pins or adds a check. Each pin is [aircraft, check, date].
(() => {
  const { element } = editors;
  const isPins = (pins) => pins.every((pin) => pin.length === 3 && pin.every((part) => typeof part === "string"));
  let list;

  editors.pins = class {
    constructor(root, id, text) {
      Object.assign(this, { root, id, pins: editors.read(text, "", isPins) ?? [] });
      list = this;
      this.draw();
    }

    change(pins) {
      this.pins = pins;
      this.draw();
      dash_clientside.set_props(this.id, { value: pins.length ? JSON.stringify(pins) : "" });
    }

    draw() {
      const items = this.pins.map((pin) => {
        const words = `${pin[0]}: ${pin[1]}, ${pin[2]}`;
        const remove = editors.button("×", `Unpin ${words}`, () => {
          this.change(this.pins.filter((each) => each !== pin));
          this.root.closest("details").querySelector("summary").focus();
        });
        return element("li", {}, [words, remove]);
      });
      this.root.replaceChildren(items.length ? element("ul", {}, items) : "None. Click a check in the plan to pin it.");
      this.root.closest("details").querySelector("summary b").textContent = items.length || "";
    }
  };

  const field = (label, control) => element("label", { className: "field" }, [label, control]);
  const button = (text, style, properties) =>
    element("button", { type: "button", className: `btn btn-sm ${style}`, ...properties }, [text]);

  // With no visit, a check is added in that period.
  function ask(plan, row, visit, period) {
    const periodOf = (date) => plan.periods.findLastIndex((each) => each.date <= date);
    const isOwn = ([aircraft, check, date]) =>
      visit && aircraft === row.name && visit.checks.includes(check) && periodOf(date) === visit.period;
    const others = list.pins.filter((pin) => !isOwn(pin));
    const ownPin = list.pins.find(isOwn);
    const names = visit?.checks ?? row.checks;
    const check = editors.select(
      names.map((name) => [name, name]),
      ownPin?.[1],
      { className: "form-select form-select-sm" },
    );
    const date = element("input", {
      type: "date",
      className: "form-control form-control-sm",
      required: true,
      min: plan.periods[0].date,
      max: plan.lastDay,
      value: plan.periods[visit?.period ?? period].date,
    });
    const begins = element("p", { className: "hint", role: "status" });
    const submit = button("", "btn-primary", { type: "submit" });
    date.oninput = () => {
      const chosen = date.validity.valid ? periodOf(date.value) : -1;
      begins.textContent =
        chosen < 0 ? "" : `It begins on ${plan.periods[chosen].words}. The rest is planned around it.`;
      submit.textContent = !visit ? "Add and pin" : chosen === visit.period ? "Pin here" : "Move and pin";
    };
    date.oninput();

    const dialog = element("dialog", { className: "pin-dialog", ariaLabel: `A check of ${row.name}` });
    const settle = (pins) => {
      dialog.close();
      list.change(pins);
    };
    const unpin = ownPin && button("Unpin", "btn-outline-secondary", { onclick: () => settle(others) });
    const close = button(names.length ? "Cancel" : "Close", "btn-outline-secondary", { onclick: () => dialog.close() });
    const parts = [
      element("h2", {}, [`${row.name}: ${visit?.label ?? "add a check"}`]),
      visit && element("p", {}, [visit.words]),
      visit?.tasks && element("p", { className: "hint" }, [visit.tasks]),
      !visit && !names.length && element("p", {}, ["This aircraft has no check that takes hangar time."]),
      names.length > (visit ? 1 : 0) && field("Check", check),
      names.length && field("Date", date),
      names.length && begins,
      element("div", { className: "actions" }, [names.length && submit, unpin, close]),
    ];
    const onsubmit = (event) => {
      event.preventDefault();
      settle([...others, [row.name, check.value, plan.periods[periodOf(date.value)].date]]);
    };
    dialog.append(element("form", { onsubmit }, parts));
    dialog.onclose = () => dialog.remove();
    document.body.appendChild(dialog).showModal();
  }

  editors.askAboutPin = ask;
})();
