// Each cell of a report's grid is a pair: its value, and its text. A row that is on its way from the server has neither.
window.dashAgGridFunctions = {
  cellText: (cell) => cell?.[1] ?? "",
  isAtRisk: (row) => row?.risk === "risk",

  // Unknown values stay last in either direction: sorting must not show them as the safest or the worst.
  compareCells([first], [second], _firstRow, _secondRow, descending) {
    if (first === null || second === null) return ((first === null) - (second === null)) * (descending ? -1 : 1);
    return typeof first === "string" ? first.localeCompare(second, undefined, { numeric: true }) : first - second;
  },
};

window.dashAgGridComponentFunctions = {
  PageLink: ({ value, prefix }) =>
    value
      ? React.createElement("a", { href: prefix + encodeURIComponent(value[0]), className: "page-link-to" }, value[1])
      : null,
  Standing: ({ value, data }) =>
    value ? React.createElement("span", { className: `standing ${data.risk ?? ""}` }, value[1]) : null,
  // Its value is the attributes of a link, or of a button that opens the dialog for a change.
  Control: ({ value }) => (value?.[0] ? React.createElement(value[0].href ? "a" : "button", ...value) : null),
};

// The grid keeps the focus on a cell, so Enter has to be passed on to the link or button in it.
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches(".ag-cell")) event.target.querySelector("a, button")?.click();
});
