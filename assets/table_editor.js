// A small table of text boxes that can grow both ways and takes cells pasted from a spreadsheet.
// Its rows go, as JSON, into the hidden input that the page reads.
(() => {
  const { element } = editors;

  const isTable = (rows) =>
    rows.length && rows.every((row) => row.length === rows[0].length && row.every((c) => typeof c === "string"));

  class TableEditor {
    constructor(root, id, text) {
      Object.assign(this, JSON.parse(root.dataset.settings), { root, id });
      this.rows = editors.read(text || this.example, this.example, isTable);
      this.firstRow = this.namesColumns ? 1 : 0;
      document.getElementById(this.bandInput)?.addEventListener("input", () => this.draw());
      this.draw();
    }

    get width() {
      return this.rows[0].length;
    }

    publish() {
      dash_clientside.set_props(this.id, { value: JSON.stringify(this.rows) });
    }

    reshape(change, focus) {
      change();
      this.draw();
      this.publish();
      this.root.querySelector(focus)?.focus();
    }

    addRow() {
      if (this.rows.length < this.mostRows) this.rows.push(Array(this.width).fill(""));
    }

    addColumn() {
      if (this.width >= this.mostColumns) return;
      for (const row of this.rows) row.push("");
      if (this.namesColumns) this.rows[0][this.width - 1] = `${this.columnNoun} ${this.width - this.headings.length}`;
    }

    removeColumn(column) {
      for (const row of this.rows) row.splice(column, 1);
    }

    heading(column) {
      if (column < this.headings.length) return this.headings[column];
      if (this.namesColumns) return this.rows[0][column];
      return `+${column + 1}${column === this.width - 1 ? " or more" : ""}`;
    }

    rowLabel(row) {
      // As the server reads it: 1,200 is twelve hundred, and 1,5 is one and a half.
      const typed = document.getElementById(this.bandInput)?.value.trim() ?? "";
      const band = Number(typed.replaceAll(",", /^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(typed) ? "" : "."));
      const hours = (bands) => Number((bands * band).toPrecision(6));
      return band > 0 ? `${hours(row)}–${hours(row + 1)}` : `${row + 1 - this.firstRow}`;
    }

    type(row, column, text) {
      // Renaming a column renames it where the rows refer to it, unless another column has the same name.
      const earlier = this.rows[row][column];
      if (
        row < this.firstRow &&
        this.rows[0].slice(this.headings.length).filter((name) => name === earlier).length === 1
      ) {
        this.rows.forEach((cells, index) => {
          if (index && cells[0] === earlier) this.root.querySelector(`[data-at="${index},0"]`).value = cells[0] = text;
        });
      }
      this.rows[row][column] = text;
      this.publish();
    }

    paste(event, top, left) {
      const lines = event.clipboardData
        .getData("text")
        .replace(/[\r\n]+$/, "")
        .split(/\r?\n/)
        .map((line) => line.split("\t"));
      if (lines.length === 1 && lines[0].length === 1) return;
      event.preventDefault();
      const [height, width] = [top + lines.length, left + Math.max(...lines.map((cells) => cells.length))];
      const widest = this.columnNoun ? this.mostColumns : this.width;
      if (height > this.mostRows || width > widest) {
        alert(`Those cells do not fit: this table takes ${this.mostRows} rows of ${widest} columns.`);
        return;
      }
      this.reshape(() => {
        while (this.rows.length < height) this.addRow();
        while (this.width < width) this.addColumn();
        for (const [down, cells] of lines.entries()) this.rows[top + down].splice(left, cells.length, ...cells);
      }, `[data-at="${top},${left}"]`);
    }

    box(row, column) {
      const isName = row < this.firstRow;
      const box = element("input", {
        value: this.rows[row][column],
        className: isName || column < this.textColumns ? "words" : "",
        autocomplete: "off",
        ariaLabel: isName
          ? `Name of ${this.columnNoun} ${column + 1 - this.headings.length}`
          : `${this.heading(column)}, row ${row + 1 - this.firstRow}`,
        oninput: () => this.type(row, column, box.value),
        onpaste: (event) => this.paste(event, row, column),
      });
      box.dataset.at = [row, column];
      return box;
    }

    button(text, label, change, focus = ".add") {
      return editors.button(text, label, () => this.reshape(change, focus));
    }

    draw() {
      const columns = [...this.rows[0].keys()];
      const line = (first, cells, last) =>
        element("tr", {}, [element("th", {}, [first]), ...cells, element("td", {}, last ? [last] : [])]);
      const head = columns.map((c) =>
        element("th", {}, [this.namesColumns && c >= this.headings.length ? this.box(0, c) : this.heading(c)]),
      );
      const lines = [line(this.bandInput ? "Age (h)" : "", head)];
      for (let row = this.firstRow; row < this.rows.length; row++) {
        const remove = this.button("×", `Remove ${this.rowNoun} ${row + 1 - this.firstRow}`, () =>
          this.rows.splice(row, 1),
        );
        const cells = columns.map((column) => element("td", {}, [this.box(row, column)]));
        lines.push(line(this.rowLabel(row), cells, this.rows.length > this.firstRow + 1 && remove));
      }
      const adders = [
        this.button(
          `+ ${this.rowNoun}`,
          `Add ${this.rowNoun}`,
          () => this.addRow(),
          `[data-at="${this.rows.length},0"]`,
        ),
      ];
      if (this.columnNoun) {
        const remover = (column) =>
          this.button("×", `Remove ${this.columnNoun} ${this.heading(column)}`, () => this.removeColumn(column));
        const removable = (column) => column >= this.headings.length && this.width > this.headings.length + 1;
        lines.push(
          line(
            "",
            columns.map((column) => element("td", {}, removable(column) ? [remover(column)] : [])),
          ),
        );
        adders.push(
          this.button(
            `+ ${this.columnNoun}`,
            `Add ${this.columnNoun}`,
            () => this.addColumn(),
            `[data-at="0,${this.width}"]`,
          ),
        );
      }
      this.root.replaceChildren(
        element("div", { className: "scrolls" }, [element("table", { ariaLabel: this.label }, lines)]),
        ...adders,
      );
    }
  }

  editors.table = TableEditor;
})();
