// The mappings made by hand, kept in this browser by their headers for the next file that has the same.

const STORED_AS = "mmulb-mappings";
const MOST_KEPT = 50;

/** The row's texts with their columns. Another file matches only if they all stand in the same places. */
export function headersOf(row, columns) {
  return JSON.stringify(row.cells.flatMap((text, k) => (text ? [[columns[k].number, text]] : [])));
}

function load() {
  try {
    return new Map(JSON.parse(localStorage.getItem(STORED_AS) ?? "[]"));
  } catch {
    return new Map();
  }
}

/** Keeps the mapping, or forgets it if there is none. */
export function remember(headers, mapping) {
  const known = load();
  known.delete(headers);
  if (mapping) known.set(headers, mapping);
  try {
    localStorage.setItem(STORED_AS, JSON.stringify([...known].slice(-MOST_KEPT)));
  } catch {
    // Without storage, the next file is mapped by hand again.
  }
}

/** The first of the rows whose headers are known, with their mapping. */
export function recall(rows, columns) {
  const known = load();
  const row = rows.find((one) => known.has(headersOf(one, columns)));
  return row && { row: row.number, ...known.get(headersOf(row, columns)) };
}
