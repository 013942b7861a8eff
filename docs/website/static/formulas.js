// Keeps lines from breaking at ugly places. This runs before KaTeX sets the formulas.

// Braces hold a short bracket together, and two equations may part at the space between them.
for (const formula of document.querySelectorAll("div.math")) {
  formula.textContent = formula.textContent
    .replace(/(?<!\\[a-z]*)\([^(){}\\&]*\)/gi, "{$&}")
    .replace(/\\q?quad\b/g, "$&\\allowbreak ");
}

// Punctuation moves into the formula before it, so that no line begins with a comma.
for (const formula of document.querySelectorAll("span.math")) {
  const next = formula.nextSibling;
  const marks = next instanceof Text && next.data.match(/^[.,;:?!)]+/)?.[0];
  if (!marks) continue;
  formula.textContent = formula.textContent.replace(/\\\)$/, `\\text{${marks}}\\)`);
  next.deleteData(0, marks.length);
}
