/** Rows of text in aligned columns, with a rule under the first. */
export function textTable(rows: readonly (readonly string[])[]): string {
  const [heading = []] = rows
  const widths = heading.map((_, index) => {
    return rows.reduce((widest, row) => Math.max(widest, row[index]?.length ?? 0), 0)
  })
  const rule = widths.map(width => '-'.repeat(width))
  const lines = [heading, rule, ...rows.slice(1)].map(row => {
    return row.map((cell, index) => cell.padEnd(widths[index] ?? 0)).join('  ')
  })
  return lines.map(line => line.trimEnd()).join('\n')
}
