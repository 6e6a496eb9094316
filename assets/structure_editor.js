// Nested groups of named members, of which a number must work. They go, as JSON, into a hidden input.
editors.structure = class {
  constructor(root, id, text) {
    Object.assign(this, JSON.parse(root.dataset.settings), { root, id });
    const isSound = (block) => typeof block === "string" || (block.need > 0 && block.of.every(isSound));
    this.top = editors.read(text, this.example, (block) => block.of && isSound(block));
    root.onnames = (renamed) => this.follow(renamed);
    this.draw();
  }

  get names() {
    return document.getElementById(`${this.namesFrom}-editor`)?.names ?? [];
  }

  // A name that is typed through another's on its way must not take that one's places, so those are marked first.
  follow(renamed) {
    if (!renamed || !this.top) return this.draw();
    const [earlier, index] = renamed;
    const places = (group) => group.of.flatMap((m, at) => (m.of ? places(m) : m === earlier ? [[group, at]] : []));
    if (this.renaming?.index !== index) this.renaming = { index, places: places(this.top) };
    for (const [group, at] of this.renaming.places) group.of[at] = this.names[index];
    this.publish();
  }

  publish() {
    this.draw();
    dash_clientside.set_props(this.id, { value: this.top ? JSON.stringify(this.top) : "" });
  }

  edit(change) {
    return () => {
      const controls = () => [...this.root.querySelectorAll("select, button")];
      const focused = controls().indexOf(document.activeElement);
      change();
      this.renaming = null;
      this.publish();
      controls()[Math.min(focused, controls().length - 1)]?.focus();
    };
  }

  // A group in series stays in series as it grows or shrinks.
  resize(group, change) {
    return this.edit(() => {
      const inSeries = group.need === group.of.length && group.need > 1;
      change();
      group.need = inSeries ? group.of.length : Math.min(group.need, group.of.length);
    });
  }

  member(group, at, path) {
    const { element, button, select } = editors;
    const member = group.of[at];
    const place = [...path, at + 1];
    const remove =
      group.of.length > 1 &&
      button(
        "×",
        `Remove member ${place.join(".")}`,
        this.resize(group, () => group.of.splice(at, 1)),
      );
    if (member.of) return this.group(member, place, remove);
    const names = [...new Set([...this.names, member])].map((name) => [name, name]);
    const box = select(names, member, {
      ariaLabel: `Member ${place.join(".")}`,
      onchange: this.edit(() => (group.of[at] = box.value)),
    });
    return element("span", {}, [box, remove]);
  }

  group(group, path, remove) {
    const { element, button, select } = editors;
    const [count, name] = [group.of.length, path.length ? `group ${path.join(".")}` : "the whole"];
    const words = (need) =>
      need === count ? "All must work (series)" : need === 1 ? "Any one (parallel)" : `${need} of ${count} must work`;
    const needs = Array.from({ length: Math.max(count, Math.min(group.need, this.most)) }, (_, n) => [
      n + 1,
      words(n + 1),
    ]);
    const box = select(needs, group.need, {
      ariaLabel: `Need of ${name}`,
      onchange: this.edit(() => (group.need = Number(box.value))),
    });
    const last = group.of.findLast((member) => !member.of) ?? this.names[0];
    const add = (text, member) =>
      button(
        `+ ${text}`,
        `Add ${text} to ${name}`,
        this.resize(group, () => group.of.push(member)),
      );
    return element("div", { className: "group" }, [
      element("div", {}, [
        box,
        " ",
        add(this.noun, last),
        path.length + 1 < this.deepest && add("group", { need: 1, of: [last, last] }),
        remove,
      ]),
      element(
        "div",
        { className: "members" },
        group.of.map((_, at) => this.member(group, at, path)),
      ),
    ]);
  }

  // A card that stands for several alike must be drawn as many times.
  series() {
    const { counts } = document.getElementById(`${this.namesFrom}-editor`);
    const times = (count) => (Number.isInteger(count) && count > 1 ? Math.min(count, this.most) : 1);
    const members = this.names.flatMap((name, index) => Array(times(counts[index])).fill(name));
    return { need: members.length, of: members };
  }

  draw() {
    const { button } = editors;
    const begin = this.edit(() => (this.top = this.series()));
    const clear =
      this.ifBlank &&
      button(
        "×",
        "Remove the diagram",
        this.edit(() => (this.top = null)),
      );
    this.root.replaceChildren(
      ...(this.top
        ? [this.group(this.top, [], clear)]
        : [`${this.ifBlank} `, button("Draw a diagram", "Draw a diagram", begin)]),
    );
  }
};
