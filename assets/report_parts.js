// Makes a report's parts cheap for Dash to draw.
(() => {
  const isComponent = (value) => Boolean(value?.namespace && value.props);
  const isHtml = (value) => value.namespace === "dash_html_components";
  const childrenOf = (component) => [component.props.children].flat(Infinity);
  const isAllHtml = (value) => !isComponent(value) || (isHtml(value) && childrenOf(value).every(isAllHtml));

  function element(value) {
    if (!isComponent(value)) return value;
    const { children, ...attributes } = value.props;
    const inner = children === undefined || children === null ? [] : childrenOf(value).map(element);
    return React.createElement(value.type.toLowerCase(), attributes, ...inner);
  }

  // Dash asks every component on the page about every change, and a table has hundreds. No callback reads or writes
  // the HTML in a report, so each stretch of it becomes one component.
  function folded(value) {
    if (!isComponent(value) || !isHtml(value)) return value;
    if (isAllHtml(value)) return { namespace: "reportParts", type: "Html", props: { tree: value } };
    return { ...value, props: { ...value.props, children: childrenOf(value).map(folded) } };
  }

  window.reportParts = { Html: ({ tree }) => element(tree), folded };
})();
