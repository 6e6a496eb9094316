// What the editors of tables, cards and block diagrams share. Dash loads scripts by name, so this one comes first.
window.editors = {
  element(tag, properties = {}, children = []) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children.filter(Boolean));
    return made;
  },

  button(text, label, onclick) {
    const className = text === "×" ? "remove" : "add";
    return editors.element("button", { type: "button", className, ariaLabel: label, title: label, onclick }, [text]);
  },

  // `choices` are pairs of a value and its label.
  select(choices, chosen, properties) {
    const options = choices.map(([value, label]) =>
      editors.element("option", { value, selected: String(value) === String(chosen) }, [label]),
    );
    return editors.element("select", properties, options);
  },

  // The server reports a damaged link, and the example is then a place to start again.
  read(text, example, isSound) {
    try {
      if (isSound(JSON.parse(text))) return JSON.parse(text);
    } catch {}
    return text && example ? JSON.parse(example) : null;
  },
};

window.dash_clientside = window.dash_clientside || {};
dash_clientside.editors = {
  async mount(id, text) {
    // The callback can run a moment before its element is in the document.
    for (let frame = 0; frame < 300 && !document.getElementById(`${id}-editor`); frame++)
      await new Promise(requestAnimationFrame);
    const root = document.getElementById(`${id}-editor`);
    if (root) new editors[root.dataset.editor](root, id, text);
    return "group";
  },
};
