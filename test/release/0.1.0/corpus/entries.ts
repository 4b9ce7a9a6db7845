import { type Rendered, sql, type Typed } from 'tusq'
import { Mix } from './models.js'

/** Each is built when it is checked, so that one that throws fails alone. */
export type Entries = Record<string, () => { render(): Rendered } | string>

/** For each name, a select of its expressions. */
export function selecting(lists: Record<string, (m: Mix) => Typed[]>): Entries {
  const entries: Entries = {}
  for (const [name, list] of Object.entries(lists)) {
    entries[name] = () => sql.select({ m: Mix }).cols(({ m }) => list(m))
  }
  return entries
}

export const moment = new Date('2020-02-29T23:59:58.250Z')
