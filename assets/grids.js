// Each cell of a report's grid is a pair: its value, and its text.
window.dashAgGridFunctions = {
  // Unknown values stay last in either direction: sorting must not show them as the safest or the worst.
  compareCells([first], [second], _firstRow, _secondRow, descending) {
    if (first === null || second === null) return ((first === null) - (second === null)) * (descending ? -1 : 1);
    return typeof first === "string" ? first.localeCompare(second, undefined, { numeric: true }) : first - second;
  },
};

window.dashAgGridComponentFunctions = {
  PageLink: ({ value, prefix }) =>
    React.createElement("a", { href: prefix + encodeURIComponent(value[0]), className: "page-link-to" }, value[1]),
  Standing: ({ value, data }) => React.createElement("span", { className: `standing ${data.risk ?? ""}` }, value[1]),
  // Its value is the attributes of a link, or of a button that opens the dialog for a change.
  Control: ({ value: [attributes, label] }) =>
    attributes && React.createElement(attributes.href ? "a" : "button", attributes, label),
};

// The grid keeps the focus on a cell, so Enter has to be passed on to the link or button in it.
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches(".ag-cell")) event.target.querySelector("a, button")?.click();
});
