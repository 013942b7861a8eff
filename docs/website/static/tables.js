// Marks the tables that hold sentences, whose rows a phone shows as labeled paragraphs.

for (const table of document.querySelectorAll("article table.table:has(thead)")) {
  const cells = [...table.querySelectorAll("tbody td")];
  if (!cells.some((cell) => cell.innerText.length > 40)) continue;
  const heads = table.tHead.rows[0].cells;
  for (const cell of cells) {
    cell.dataset.label = heads[cell.cellIndex]?.textContent.trim() ?? "";
    cell.classList.toggle("blank", !cell.textContent.trim());
  }
  table.classList.add("wordy");
}
