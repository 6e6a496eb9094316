// A list of cards, each a few labelled inputs. They go, as JSON, into the hidden input that the page reads.
editors.cards = class {
  constructor(root, id, text) {
    Object.assign(this, JSON.parse(root.dataset.settings), { root, id });
    this.cards = editors.read(text, this.example, (cards) => cards.every((card) => typeof card.law === "string")) ?? [];
    root.addCard = () => this.reshape(() => this.add());
    root.share = (name, text) => {
      this.cards[root.names.indexOf(name)].shared = text || undefined;
      this.publish();
    };
    this.draw();
    this.announce();
  }

  // A block diagram offers these names, and follows a change of one. It may add a card, or mark one as shared.
  announce(renamed) {
    this.root.names = this.cards.map((card, index) => card.name?.trim() || `${this.noun} ${index + 1}`);
    this.root.counts = this.cards.map((card) => Number(card.count));
    this.root.shared = this.root.names.filter((_, index) => this.cards[index].shared);
    this.root.hasRoom = this.cards.length < this.most;
    for (const diagram of this.diagrams) diagram.onnames?.(renamed);
  }

  get diagrams() {
    return [...document.querySelectorAll("#page .structure-editor")].filter(
      (diagram) => JSON.parse(diagram.dataset.settings).namesFrom === this.id,
    );
  }

  remove(index) {
    const { names } = this.root;
    // A card with no name is called by its number, which must not pass to the next.
    if (this.diagrams.length) for (const [at, card] of this.cards.entries()) card.name = names[at];
    this.reshape(() => this.cards.splice(index, 1), ".add");
    if (this.root.names.includes(names[index])) return;
    for (const diagram of this.diagrams) diagram.onremoved?.(names[index]);
  }

  publish(renamed) {
    dash_clientside.set_props(this.id, { value: this.cards.length ? JSON.stringify(this.cards) : "" });
    this.announce(renamed);
  }

  reshape(change, focus) {
    change();
    this.draw();
    this.publish();
    if (focus) this.root.querySelector(focus)?.focus();
  }

  add() {
    const usual = Object.fromEntries(
      this.entries.filter((e) => e.choices && !e.is_unseen).map((e) => [e.key, Object.keys(e.choices)[0]]),
    );
    let number = this.cards.length + 1;
    while (this.root.names.includes(`${this.noun} ${number}`)) number++;
    this.cards.push({ ...usual, mean: "1000", ...(this.most > 1 && { name: `${this.noun} ${number}` }) });
  }

  input(index, entry) {
    const card = this.cards[index];
    const ariaLabel = `${entry.label}, ${this.most > 1 ? `${this.noun} ${index + 1}` : this.label}`;
    const choose = () => this.reshape(() => (card[entry.key] = box.value), `[data-at="${box.dataset.at}"]`);
    const type = () => {
      const earlier = this.root.names[index];
      card[entry.key] = box.value;
      this.publish(entry.key === "name" && [earlier, index]);
    };
    const box = entry.choices
      ? editors.select(Object.entries(entry.choices), card[entry.key], { ariaLabel, onchange: choose })
      : editors.element("input", {
          value: card[entry.key] ?? "",
          placeholder: entry.blank,
          autocomplete: "off",
          ariaLabel,
          oninput: type,
        });
    box.dataset.at = [index, entry.key];
    return editors.element("label", { className: entry.double ? "double" : "" }, [entry.label, box]);
  }

  card(card, index) {
    const { element, button } = editors;
    const shown = this.entries
      .filter((entry) => !entry.shown_by || entry.shown_for.includes(card[entry.shown_by]))
      .filter((entry) => !entry.is_unseen && (!entry.only_if_filled || card[entry.key]));
    const grid = (entries) =>
      element(
        "div",
        {},
        entries.map((entry) => this.input(index, entry)),
      );
    const folded = shown.filter((entry) => entry.folded);
    const open = folded.some((entry) => card[entry.key]);
    const remove = () => this.remove(index);
    return element("div", { className: "record" }, [
      grid(shown.filter((entry) => !entry.folded)),
      folded.length && element("details", { open }, [element("summary", {}, [this.fold]), grid(folded)]),
      this.cards.length > this.fewest && button("×", `Remove ${this.noun} ${index + 1}`, remove),
    ]);
  }

  draw() {
    const add = () => this.reshape(() => this.add(), `[data-at^="${this.cards.length},"]`);
    const adder = this.cards.length < this.most ? [editors.button(`+ ${this.noun}`, `Add ${this.noun}`, add)] : [];
    this.root.replaceChildren(...this.cards.map((card, index) => this.card(card, index)), ...adder);
  }
};
