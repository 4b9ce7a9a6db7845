// The driver finds the prepared statement of a tagged template by identity, which is much faster
// than by its text. So each text gets one template, which the driver joins up to the same text.

/** As many as the driver prepares on one connection. */
const MAX_KEPT = 1000

const templates = new Map<string, TemplateStringsArray>()

/** A `$1` inside a string may be the one that is cut out. It is put back all the same. */
function split(sql: string, parameterCount: number): TemplateStringsArray {
  const pieces: string[] = []
  let start = 0
  for (let number = 1; number <= parameterCount; number++) {
    const at = sql.indexOf(`$${number}`, start)
    if (at < 0) break
    pieces.push(sql.slice(start, at))
    start = at + `$${number}`.length
  }
  pieces.push(sql.slice(start))
  return Object.assign(pieces, { raw: pieces })
}

/** Nothing if the parameters do not first appear in order. */
export function templateOf(sql: string, parameterCount: number): TemplateStringsArray | undefined {
  let template = templates.get(sql)
  if (!template) {
    template = split(sql, parameterCount)
    if (templates.size >= MAX_KEPT) templates.clear()
    templates.set(sql, template)
  }
  return template.length === parameterCount + 1 ? template : undefined
}
