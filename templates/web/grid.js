// A grid of entries as a second view of an answer's box. The box stays the answer that is sent.

/** The items of "[a, b] rest", cut at the commas outside any inner brackets, and the rest; or null. */
function splitList(text) {
  if (!text.startsWith("[")) return null;
  const items = [];
  let depth = 0;
  let start = 1;
  for (let at = 0; at < text.length; at++) {
    if ("[({".includes(text[at])) depth++;
    if ("])}".includes(text[at])) depth--;
    if (depth === 0 || (depth === 1 && text[at] === ",")) {
      items.push(text.slice(start, at).trim());
      start = at + 1;
    }
    if (depth === 0) return { items, rest: text.slice(start).trim() };
  }
  return null;
}

export function connectGrid(grid, box, toggle) {
  const rows = [...grid.querySelectorAll("tr")].map((row) => [...row.querySelectorAll("input")]);
  const isMatrix = grid.querySelector("[data-matrix]") !== null;
  const unit = grid.querySelector(".unit input");
  const clash = grid.querySelector(".clash");
  const gap = "?";

  function fromBox() {
    const whole = splitList(box.value.trim());
    const lists = whole && (isMatrix ? whole.items.map(splitList) : [{ ...whole, rest: "" }]);
    const fits =
      lists?.length === rows.length &&
      lists.every((list) => list?.items.length === rows[0].length && !list.rest) &&
      (unit !== null || !whole.rest);
    rows.forEach((row, r) => row.forEach((cell, c) => {
      cell.value = fits && lists[r].items[c] !== gap ? lists[r].items[c] : "";
    }));
    if (unit) unit.value = fits ? whole.rest : "";
    clash.hidden = fits || !box.value.trim();
  }

  function toBox() {
    const lists = rows.map((row) => `[${row.map((cell) => cell.value.trim() || gap).join(", ")}]`);
    const entries = isMatrix ? `[${lists.join(", ")}]` : lists[0];
    const empty = [...grid.querySelectorAll("input")].every((cell) => !cell.value.trim());
    box.value = empty ? "" : `${entries} ${unit?.value ?? ""}`.trim();
    clash.hidden = true;
  }

  toggle.addEventListener("click", () => {
    grid.hidden = !grid.hidden;
    toggle.setAttribute("aria-expanded", String(!grid.hidden));
    fromBox();
    if (!grid.hidden) rows[0][0].focus();
  });
  box.addEventListener("input", fromBox);
  grid.addEventListener("input", toBox);
  grid.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    const cells = [...grid.querySelectorAll("input")];
    cells[cells.indexOf(event.target) + 1]?.focus();
  });
}
