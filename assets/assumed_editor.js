// A table of the figures that the answer assumed, shown faintly, over which the planner types their own.
// Its text is what was typed, as JSON, by row and then by column. The rest comes with each answer.
(() => {
  const { element } = editors;
  const assumed = () => JSON.parse(document.querySelector("[data-assumed]")?.dataset.assumed ?? "{}");
  const isTyped = (rows) => Object.values(rows).every((row) => Object.values(row).every((c) => typeof c === "string"));
  const mounted = new Map();

  editors.assumed = class {
    constructor(root, id, text) {
      Object.assign(this, JSON.parse(root.dataset.settings), { root, id });
      const typed = Object.entries(editors.read(text, "", isTyped) ?? {});
      this.typed = new Map(typed.map(([row, cells]) => [row, new Map(Object.entries(cells))]));
      mounted.set(id, this);
      this.draw();
    }

    set(row, column, text) {
      const cells = this.typed.get(row) ?? new Map();
      if (text.trim()) cells.set(column, text);
      else cells.delete(column);
      if (cells.size) this.typed.set(row, cells);
      else this.typed.delete(row);
    }

    // A figure for one date needs one for all the others, and hours kept for one check would leave none for the rest.
    // So those are taken up as they were assumed.
    takeUp(typedColumn, isFirst) {
      const { rows, columns } = this.table();
      const wanted = { "first-row": rows.slice(0, 1), "other-rows": isFirst ? rows.slice(1) : [] }[this.takesUp];
      const place = columns.findIndex(({ key }) => key === typedColumn);
      const boxes = this.root.querySelectorAll("td input");
      for (const row of wanted ?? []) {
        const box = boxes[rows.indexOf(row) * columns.length + place];
        box.value ||= box.placeholder;
        this.set(row.key, typedColumn, box.value);
      }
    }

    type(row, column, text) {
      const isFirst = !this.typed.size;
      this.set(row, column, text);
      if (row && text.trim()) this.takeUp(column, isFirst);
      const rows = Object.fromEntries([...this.typed].map(([key, each]) => [key, Object.fromEntries(each)]));
      dash_clientside.set_props(this.id, { value: this.typed.size ? JSON.stringify(rows) : "" });
    }

    // Whatever was typed has a place, even where the answer knows nothing of it, so that it can be taken out.
    table() {
      const { rows, columns } = assumed().tables?.[this.name] ?? this.blank;
      const more = (known, keys) =>
        [...new Set(keys)]
          .filter((key) => !known.some((each) => each.key === key))
          .map((key) => ({ key, label: key || "All" }));
      const typedColumns = [...this.typed.values()].flatMap((cells) => [...cells.keys()]);
      // One figure for the whole fleet, or for all hangars, stands in place of those by name.
      const isBare = this.takesUp && typedColumns.includes(this.blank.columns[0].key);
      const shown = isBare ? this.blank.columns : columns;
      return {
        rows: [...rows, ...more(rows, this.typed.keys())],
        columns: [...shown, ...more(shown, typedColumns)],
      };
    }

    box(row, column) {
      const box = element("input", {
        value: this.typed.get(row.key)?.get(column.key) ?? "",
        className: column.isText ? "words" : "",
        autocomplete: "off",
        ariaLabel: `${this.label}: ${column.label}, ${row.label}`,
        oninput: () => this.type(row.key, column.key, box.value),
      });
      return box;
    }

    draw() {
      const { rows, columns } = this.table();
      const shape = JSON.stringify([rows, columns].map((all) => all.map(({ key, label, note }) => [key, label, note])));
      if (shape !== this.shape) {
        const focused = this.root.contains(document.activeElement) && document.activeElement.ariaLabel;
        const head = columns.map(({ label }) => element("th", { scope: "col" }, [label]));
        const lines = rows.map((row) =>
          element("tr", {}, [
            element("th", { scope: "row" }, [row.label, row.note && element("small", {}, [row.note])]),
            ...columns.map((column) => element("td", {}, [this.box(row, column)])),
          ]),
        );
        const table = element("table", { ariaLabel: this.label }, [
          element("tr", {}, [element("td"), ...head]),
          ...lines,
        ]);
        this.root.replaceChildren(element("div", { className: "scrolls" }, [table]));
        [...this.root.querySelectorAll("input")].find((box) => box.ariaLabel === focused)?.focus();
        this.shape = shape;
      }
      this.root.querySelectorAll("td input").forEach((box, index) => {
        box.placeholder = rows[Math.floor(index / columns.length)].cells?.[index % columns.length] ?? "";
      });
    }
  };

  document.addEventListener("assumed", () => {
    const { menus, blanks } = assumed();
    for (const editor of mounted.values()) if (editor.root.isConnected) editor.draw();
    for (const [name, words] of Object.entries(menus))
      document.querySelector(`.menu-${name} summary b`).textContent = words;
    for (const [id, words] of Object.entries(blanks)) document.getElementById(id).placeholder = words;
  });
})();
