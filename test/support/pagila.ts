// Pagila is outside data, kept beside the checkout. Tests that need it skip where it is absent.
import { existsSync, readFileSync } from 'node:fs'
import path from 'node:path'

const folder = path.resolve(import.meta.dirname, '../../../shared/pagila')

export const hasPagila = existsSync(folder)

function read(file: string): string {
  return hasPagila ? readFileSync(path.join(folder, file), 'utf8') : ''
}

/** The SQL that loads Pagila into an empty database. */
export function pagilaSql(): string {
  return `${read('schema.sql')}\n${read('data.sql')}\nRESET ALL; SET search_path = "$user", public;`
}

/** The reference queries, by name. */
export function referenceQueries(): Map<string, string> {
  const sections = read('queries.sql').matchAll(/^-- name: (\S+)\n([^;]+);/gm)
  return new Map(Array.from(sections, ([, name = '', text = '']) => [name, text]))
}
