import { isValidName, quoteName, quoteQualified } from '../../common/quote.js'
import type { Catalog, CatalogName } from '../catalog/shapes.js'
import { fitted } from '../ddl/usual-names.js'
import type { Path } from './answers.js'
import type { Named, Schema } from './shapes.js'

type Place = Pick<Named, 'schema' | 'name'>

export function keyOf({ schema, name }: Place): string {
  return `${schema}\0${name}`
}

export function byKey<Item extends Place>(items: readonly Item[]): Map<string, Item> {
  return new Map(items.map(item => [keyOf(item), item]))
}

export function byName<Item extends { name: string }>(items: readonly Item[]): Map<string, Item> {
  return new Map(items.map(item => [item.name, item]))
}

export function byId<Item extends { id: string | null }>(
  items: readonly Item[],
): Map<string | null, Item> {
  return new Map(items.flatMap(item => (item.id === null ? [] : [[item.id, item]])))
}

export function pathTo({ schema, name }: Place, ...member: string[]): Path {
  return [schema, name, ...member]
}

export function columnList(names: readonly string[]): string {
  return `(${names.map(quoteName).join(', ')})`
}

export function isSameList(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index])
}

/** Something of another name in the same schema, which is written only if it is for `other`. */
export function sibling(other: Named, name: string): Named {
  const isBare = other.sql === quoteName(other.name)
  return {
    schema: other.schema,
    name,
    sql: quoteQualified(isBare ? undefined : other.schema, name),
  }
}

/** Finds the schema of a name that has none, and leaves out a schema that need not be written. */
export class SearchPath {
  readonly defaultSchema: string
  /** The schema in which each bare name is found. */
  readonly #visible: Map<string, string>

  constructor(catalog: Catalog, defaultSchema: string) {
    this.defaultSchema = defaultSchema
    const objects: CatalogName[] = [...catalog.types, ...catalog.sequences]
    const visible = objects.filter(object => object.isVisible)
    this.#visible = new Map(visible.map(({ name, schema }) => [name, schema]))
  }

  named({ schema, name }: Place): Named {
    const isImplied =
      schema === this.defaultSchema && (this.#visible.get(name) ?? schema) === schema
    return { schema, name, sql: quoteQualified(isImplied ? undefined : schema, name) }
  }

  /** A name as a model gives it. */
  resolve({ schema, name }: { schema?: string | undefined; name: string }): Named {
    if (schema !== undefined) return { schema, name, sql: quoteQualified(schema, name) }
    const found = this.#visible.get(name)
    const isUsers = found !== undefined && found !== 'pg_catalog'
    return this.named({ schema: isUsers ? found : this.defaultSchema, name })
  }
}

/** The names that are in use. It counts those of constraints as if each had an index. */
export class TakenNames {
  readonly #keys = new Set<string>()

  constructor(schemas: readonly Schema[], others: readonly Place[] = []) {
    for (const place of others) this.add(place)
    for (const { tables, types, sequences } of schemas) {
      for (const object of [...tables, ...types, ...sequences]) this.add(object)
      for (const { schema, parts, columns } of tables) {
        for (const { name } of parts) this.add({ schema, name })
        for (const { sequence, identity } of columns) if (sequence && identity) this.add(sequence)
      }
    }
  }

  has(place: Place): boolean {
    return this.#keys.has(keyOf(place))
  }

  add(place: Place): void {
    this.#keys.add(keyOf(place))
  }

  /** The wish, or if that is taken the wish with a number, as PostgreSQL does it. */
  take(schema: string, wish: string): string {
    let name = wish
    for (let n = 1; this.has({ schema, name }); n++) {
      name = isValidName(`${wish}${n}`) ? `${wish}${n}` : fitted([wish], `${n}`)
    }
    this.add({ schema, name })
    return name
  }
}
