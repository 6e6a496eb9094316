// The programme's grid of aircraft by week. It is drawn here from JSON: 5,000 Dash components would take seconds.
(() => {
  const { element } = editors;
  const STEPS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };
  const drawn = new WeakMap();
  // The aircraft and period that Tab comes back to, also after the plan is drawn anew.
  let place = { row: 0, period: 0 };

  function heading({ day, month, words }) {
    return element("th", { scope: "col", ariaLabel: words }, [
      element("span", {}, [day]),
      element("span", {}, [month]),
    ]);
  }

  function cellOf(plan, row, cell) {
    const visit = row.visits[cell.visit];
    const words = [visit?.words, cell.words].filter(Boolean).join(" ");
    const made = element("td", { colSpan: cell.span ?? 1, className: cell.look ?? "", tabIndex: -1 });
    made.append(cell.look?.includes("block") ? element("span", {}, [cell.text]) : cell.text);
    if (words) Object.assign(made, { title: words, ariaLabel: words });
    if (cell.share) made.style.setProperty("--share", cell.share);
    made.dataset.period = cell.period;
    made.open = () => editors.askAboutPin(plan, row, visit, cell.period);
    return made;
  }

  const hasTypes = ({ rows }) => rows.some(({ type }) => type !== rows[0].type);

  function rowOf(plan, row, number) {
    const name = row.href
      ? element("a", { href: row.href, className: "page-link-to", tabIndex: -1 }, [row.name])
      : row.name;
    const head = element("th", { scope: "row", title: [row.name, row.type].filter(Boolean).join(", ") }, [name]);
    const beginsType = row.type !== plan.rows[number - 1]?.type;
    if (beginsType && hasTypes(plan)) head.append(element("small", {}, [row.type]));
    const className = number && beginsType ? "next-type" : "";
    return element("tr", { className }, [head, ...row.cells.map((cell) => cellOf(plan, row, cell))]);
  }

  function totalOf({ label, texts, misses }) {
    const cells = texts.map((text, period) => element("td", { className: misses[period] ? "missed" : "" }, [text]));
    return element("tr", {}, [element("th", { scope: "row", title: label }, [label]), ...cells]);
  }

  function cellAt(table, { row, period }) {
    const cells = [...(table.tBodies[0].rows[row]?.querySelectorAll("td") ?? [])];
    return cells.findLast((cell) => Number(cell.dataset.period) <= period);
  }

  function draw(root) {
    const plan = JSON.parse(root.dataset.plan);
    const corner = element("th", { scope: "col" }, [plan.corner]);
    const table = element("table", { role: "grid", ariaLabel: plan.title }, [
      element("thead", {}, [element("tr", {}, [corner, ...plan.periods.map(heading)])]),
      element(
        "tbody",
        {},
        plan.rows.map((row, number) => rowOf(plan, row, number)),
      ),
      element("tfoot", {}, plan.totals.map(totalOf)),
    ]);
    root.style.setProperty("--periods", plan.periods.length);
    root.style.setProperty("--digits", plan.digits);
    const lengths = plan.rows.map(({ name, type }) => name.length + (hasTypes(plan) ? type.length : 0));
    root.style.setProperty("--name", Math.max(...lengths));
    root.classList.toggle("dense", plan.periods.length > 30);
    root.classList.toggle("tall", plan.rows.length > 14);
    const hadFocus = root.contains(document.activeElement);
    root.replaceChildren(table);
    const current = cellAt(table, place) ?? table.querySelector("tbody td");
    current.tabIndex = 0;
    if (hadFocus) current.focus({ preventScroll: true });
  }

  const cellIn = (event) => event.target.closest?.(".plan-grid tbody td");

  document.addEventListener("click", (event) => cellIn(event)?.open());

  document.addEventListener("focusin", (event) => {
    const cell = cellIn(event);
    if (!cell) return;
    cell.closest("table").querySelector("[tabindex='0']").tabIndex = -1;
    cell.tabIndex = 0;
    place = { row: cell.parentElement.sectionRowIndex, period: Number(cell.dataset.period) };
  });

  document.addEventListener("keydown", (event) => {
    const cell = cellIn(event);
    if (!cell) return;
    const table = cell.closest("table");
    if (event.key in STEPS) {
      const [down, across] = STEPS[event.key];
      const period = place.period + (across > 0 ? cell.colSpan : across);
      cellAt(table, { row: place.row + down, period })?.focus();
    } else if (event.key === "Home" || event.key === "End") {
      cellAt(table, { row: place.row, period: event.key === "End" ? Infinity : 0 }).focus();
    } else if (event.key === "Enter" || event.key === " ") {
      cell.open();
    } else {
      return;
    }
    event.preventDefault();
  });

  new MutationObserver(() => {
    const root = document.querySelector(".plan-grid");
    if (!root) return;
    const earlier = drawn.get(root) ?? {};
    const { plan, assumed } = root.dataset;
    drawn.set(root, { plan, assumed });
    if (plan !== earlier.plan) draw(root);
    if (assumed !== earlier.assumed) document.dispatchEvent(new Event("assumed"));
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ["data-plan", "data-assumed"] });
})();
