// Runs inside a page of the site; check_site.py reads what it returns.
async () => {
  await window.MathJax?.startup?.promise;
  const all = (selector) => [...document.querySelectorAll(selector)];
  const article = document.querySelector("article");
  const faults = [];

  for (const formula of all("article .math")) {
    // MathJax draws an unknown command in red and other mistakes as an "merror".
    const wrong = formula.querySelector("[data-mml-node=merror], [fill=red]");
    if (wrong || !formula.querySelector("mjx-container svg"))
      faults.push(`maths not typeset: ${formula.textContent.slice(0, 80)}`);
  }
  const prose = article.cloneNode(true);
  prose.querySelectorAll("pre, code, .math, .cell_output").forEach((node) => node.remove());
  const tex = prose.textContent.match(/\$\S*[\\^_].{0,40}|\\[a-z]{2,}.{0,40}/);
  if (tex) faults.push(`raw TeX in the text: ${tex[0]}`);

  for (const image of all("img"))
    if (!image.complete || !image.naturalWidth) faults.push(`figure not loaded: ${image.src}`);
  if (all("article pre").some((code) => /^#\s?\|/m.test(code.textContent)))
    faults.push("a raw #| directive shows");
  if (all(".output.stderr, .output.traceback").length) faults.push("a warning or an error shows");

  const { scrollWidth, clientWidth } = document.documentElement;
  const excess = Math.max(scrollWidth - clientWidth, article.scrollWidth - article.clientWidth - 16);
  if (excess > 1) faults.push(`${excess} pixels too wide for a phone`);

  // Sphinx falls back on the file's name, which tells a reader nothing.
  for (const image of all("article img"))
    if (!image.alt.trim().includes(" "))
      faults.push("a figure has no alt text; begin its cell with `#| fig-alt: what it shows`");
  const SMALLEST = 0.7; // a formula shrinks to fit the screen; below this scale it is hard to read
  for (const svg of all("article div.math mjx-container > svg")) {
    const scale = svg.getBoundingClientRect().width / svg.width.baseVal.value;
    if (scale < SMALLEST)
      faults.push(`a formula is too long for a phone; part it with \\qquad: ${svg.closest(".math").textContent.trim().slice(0, 50)}`);
  }

  return {
    faults,
    links: all("a[href]").map((a) => a.href).filter((url) => url.startsWith?.(location.origin)),
    anchors: all("[id]").map((node) => node.id),
  };
}
