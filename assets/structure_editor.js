// Nested groups of named members, of which a number must work. They go, as JSON, into a hidden input.
editors.structure = class {
  constructor(root, id, text) {
    Object.assign(this, JSON.parse(root.dataset.settings), { root, id });
    const isSound = (block) => typeof block === "string" || (block.need > 0 && block.of.every(isSound));
    this.top = editors.read(text, this.example, (block) => block.of && isSound(block));
    root.onnames = (renamed) => this.follow(renamed);
    root.onremoved = (name) => this.drop(name);
    this.draw();
  }

  get cards() {
    return document.getElementById(`${this.namesFrom}-editor`);
  }

  get names() {
    return this.cards?.names ?? [];
  }

  mentions(block = this.top) {
    return block.of ? block.of.flatMap((member) => this.mentions(member)) : [block];
  }

  depth(block) {
    return block.of ? 1 + Math.max(...block.of.map((member) => this.depth(member))) : 0;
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

  // Its card is gone, so its places go too, and any group that is left with one member or none.
  drop(name) {
    if (!this.top) return;
    const prune = (group) => {
      this.resize(group, () => {
        group.of = group.of.filter((member) => (member.of ? prune(member) : member !== name));
      });
      group.of = group.of.map((member) => (member.of?.length === 1 ? member.of[0] : member));
      return group.of.length > 0;
    };
    if (!prune(this.top)) this.top = this.ifBlank ? null : this.series();
    this.renaming = this.opened = null;
    this.publish();
  }

  send() {
    dash_clientside.set_props(this.id, { value: this.top ? JSON.stringify(this.top) : "" });
  }

  publish() {
    this.draw();
    this.send();
  }

  edit(change) {
    return () => {
      const controls = () => [...this.root.querySelectorAll("select, button, input")];
      const focused = controls().indexOf(document.activeElement);
      change();
      this.renaming = this.opened = null;
      this.publish();
      controls()[Math.min(focused, controls().length - 1)]?.focus();
    };
  }

  // A group in series stays in series as it grows or shrinks.
  resize(group, change) {
    const inSeries = group.need === group.of.length && group.need > 1;
    change();
    this.setNeed(group, inSeries ? group.of.length : Math.min(group.need, group.of.length));
  }

  setNeed(group, need) {
    group.need = need;
    if (need === group.of.length) this.setStandby(group, false);
  }

  setStandby(group, isOn) {
    if (isOn) group.standby = true;
    else for (const key of ["standby", "switch_chance"]) delete group[key];
  }

  // A place is the numbers of the members that lead to a block, from 1. The whole has none.
  blockAt(place) {
    return place.reduce((group, number) => group.of[number - 1], this.top);
  }

  put(place, block) {
    if (place.length) this.blockAt(place.slice(0, -1)).of[place.at(-1) - 1] = block;
    else this.top = block.of ? block : { need: 1, of: [block] };
  }

  showWrapping(place, isOpen) {
    this.opened = isOpen ? place.join(".") : null;
    this.draw();
    this.root.querySelector(`[data-opens="${place.join(".")}"]`)?.focus();
  }

  // The button that offers to wrap or unwrap a block, and its panel while that is open.
  wrapping(place, name) {
    const isOpen = this.opened === place.join(".");
    const opener = editors.button("wrap", `Wrap or unwrap ${name}`, () => this.showWrapping(place, !isOpen));
    opener.dataset.opens = place.join(".");
    opener.ariaExpanded = isOpen;
    if (!isOpen) return [opener];
    const panel = editors.element("div", { className: "wrapping", role: "group", ariaLabel: `Wrapping of ${name}` }, [
      ...this.wrappers(place),
      ...this.unwrappers(place),
    ]);
    opener.onkeydown = panel.onkeydown = (event) => {
      if (event.key === "Escape") this.showWrapping(place, false);
    };
    return [opener, panel];
  }

  wrappers(place) {
    const { element, button, select } = editors;
    const block = this.blockAt(place);
    if (place.length + this.depth(block) >= this.deepest) return [`Groups nest only ${this.deepest} deep.`];
    const drawn = this.mentions();
    const partners = [
      ...(this.cards.hasRoom ? [["new", `a new ${this.noun}`]] : []),
      ["copy", "another like it"],
      ...this.names.map((name, index) => [index, name]),
    ];
    // A card that is not drawn yet was most likely added for this.
    const undrawn = this.names.findIndex((name) => !drawn.includes(name));
    const partner = select(partners, undrawn < 0 ? partners[0][0] : undrawn, { ariaLabel: "Put it with" });
    const wrap = (words, settings) =>
      button(words, `Put it ${words}`, () => {
        const isNew = partner.value === "new";
        if (isNew) this.cards.addCard();
        const other = partner.value === "copy" ? structuredClone(block) : this.names.at(isNew ? -1 : partner.value);
        this.edit(() => this.put(place, { ...settings, of: [block, other] }))();
        // The new card's law is still to be typed.
        if (isNew) this.cards.querySelector(`[data-at="${this.names.length - 1},name"]`).select();
        else this.showWrapping(place, false);
      });
    return [
      element("label", {}, ["Put it with ", partner]),
      element("div", {}, [
        wrap("in series", { need: 2 }),
        wrap("in parallel", { need: 1 }),
        this.dependent && wrap("in standby", { need: 1, standby: true }),
      ]),
    ];
  }

  unwrappers(place) {
    if (!place.length) return [];
    const outerPlace = place.slice(0, -1);
    const [block, outer] = [this.blockAt(place), this.blockAt(outerPlace)];
    const unwrap = (words, change) =>
      editors.button(words, words, () => {
        this.edit(change)();
        this.showWrapping(outerPlace, false);
      });
    const merge = () => this.resize(outer, () => outer.of.splice(place.at(-1) - 1, 1, ...block.of));
    return [
      unwrap("Unwrap: keep only this of its group", () => this.put(outerPlace, block)),
      block.of && unwrap("Unwrap: move its members to the outer group", merge),
    ];
  }

  // The choice is the name's, and is kept on its card.
  sameness(name, place) {
    const isShared = this.cards?.shared?.includes(name);
    if (!isShared && this.mentions().filter((each) => each === name).length < 2) return null;
    if (!this.dependent) return editors.element("small", {}, ["a copy"]);
    const choices = [
      ["", "a copy"],
      ["true", "the same one"],
    ];
    const box = editors.select(choices, isShared ? "true" : "", {
      className: isShared ? "shared" : "",
      ariaLabel: `Copy or the same ${name}, at ${place.join(".")}`,
      title: "A copy fails by itself. The same one fails in all its places at once.",
      onchange: this.edit(() => this.cards.share(name, box.value)),
    });
    return box;
  }

  member(group, at, path) {
    const { element, button, select } = editors;
    const member = group.of[at];
    const place = [...path, at + 1];
    const takeOut = this.edit(() => this.resize(group, () => group.of.splice(at, 1)));
    const remove = group.of.length > 1 && button("×", `Remove member ${place.join(".")}`, takeOut);
    if (member.of) return [this.group(member, place, remove)];
    const names = [...new Set([...this.names, member])].map((name) => [name, name]);
    const box = select(names, member, {
      ariaLabel: `Member ${place.join(".")}`,
      onchange: this.edit(() => (group.of[at] = box.value)),
    });
    const [opener, panel] = this.wrapping(place, `${member} at ${place.join(".")}`);
    return [element("span", {}, [box, this.sameness(member, place), opener, remove]), panel];
  }

  standby(group, name) {
    const { element } = editors;
    if (!group.standby && !(this.dependent && group.need < group.of.length)) return null;
    const tick = element("input", {
      type: "checkbox",
      checked: Boolean(group.standby),
      ariaLabel: `Cold standby, ${name}`,
      onchange: this.edit(() => this.setStandby(group, tick.checked)),
    });
    const chance = element("input", {
      value: group.switch_chance ?? "",
      placeholder: "100 %",
      inputMode: "decimal",
      autocomplete: "off",
      ariaLabel: `Chance that the switch works, ${name}`,
      oninput: () => {
        group.switch_chance = chance.value.trim() || undefined;
        this.send();
      },
    });
    return element("div", { className: "standby" }, [
      element("label", { title: "Only the needed members run. The rest wait unused, in their order." }, [
        tick,
        " Cold standby",
      ]),
      group.standby && element("label", {}, ["Chance that the switch works ", chance]),
    ]);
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
      onchange: this.edit(() => this.setNeed(group, Number(box.value))),
    });
    const last = group.of.findLast((member) => !member.of) ?? this.names[0];
    const add = (text, member) =>
      button(
        `+ ${text}`,
        `Add ${text} to ${name}`,
        this.edit(() => this.resize(group, () => group.of.push(member))),
      );
    const [opener, panel] = this.wrapping(path, name);
    return element("div", { className: "group" }, [
      element("div", {}, [
        box,
        " ",
        add(this.noun, last),
        path.length + 1 < this.deepest && add("group", { need: 1, of: [last, last] }),
        opener,
        remove,
      ]),
      panel,
      this.standby(group, name),
      element(
        "div",
        { className: "members" },
        group.of.flatMap((_, at) => this.member(group, at, path)),
      ),
    ]);
  }

  // A card that stands for several alike must be drawn as many times.
  series() {
    const { counts } = this.cards;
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
