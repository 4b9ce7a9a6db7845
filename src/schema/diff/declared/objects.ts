// The models' types and sequences, which have to exist before their tables can be tried out.
import { lookUp } from '../../../common/lookup.js'
import { quoteName } from '../../../common/quote.js'
import type { Runner } from '../../../driver/runner.js'
import { readCatalog } from '../../catalog/read.js'

import { definitionSql, domainSql, isNotValid } from '../../ddl/clauses.js'
import { enumSql } from '../../ddl/create.js'
import { withoutDefaults } from '../../ddl/sequences.js'
import type { Blueprint, DomainBlueprint, SequenceBlueprint } from '../../ddl/shapes.js'
import { domainOf } from '../actual.js'
import { byId, byKey, byName, keyOf, type SearchPath } from '../names.js'
import type { Domain, Enum, Named, Schema, Sequence, UserType } from '../shapes.js'
import { build, runAll, tryOut } from './trial.js'

export function declaredSequence(sequence: SequenceBlueprint, path: SearchPath): Sequence {
  const { type, ownedBy } = sequence
  return {
    ...path.resolve(sequence),
    id: null,
    type,
    counting: withoutDefaults(sequence, type),
    owner: ownedBy ? { table: path.resolve(ownedBy.table), column: ownedBy.column } : null,
    comment: sequence.comment || null,
  }
}

/** Frees the names of the objects that have them, and of a table that will be dropped too. */
class Site {
  readonly #tx: Runner
  readonly types: ReadonlyMap<string, UserType>
  readonly #tables: ReadonlyMap<string, Named>
  #moved = 0

  constructor(tx: Runner, actual: Schema) {
    this.#tx = tx
    this.types = byKey(actual.types)
    this.#tables = byKey(actual.tables)
  }

  async create(kind: string, name: Named, definition: string): Promise<void> {
    const aside = `RENAME TO ${quoteName(`tusq_aside_${this.#moved++}`)}`
    const key = keyOf(name)
    if (this.#tables.has(key)) await runAll(this.#tx, [`ALTER TABLE ${name.sql} ${aside}`])
    if (this.types.has(key)) await runAll(this.#tx, [`ALTER TYPE ${name.sql} ${aside}`])
    const subject = `the ${kind.toLowerCase()} ${name.name}`
    await build(this.#tx, subject, [`CREATE ${kind} ${name.sql} ${definition}`])
  }
}

async function createSequences(
  site: Site,
  blueprint: Blueprint,
  actual: Schema,
  path: SearchPath,
): Promise<void> {
  const columns = blueprint.tables.flatMap(table => table.columns)
  // A serial column is tried out without its default, so its sequence is needed only by others.
  const mayShare = columns.some(column => !column.serial && column.default?.includes('nextval'))
  const existing = byKey([
    ...actual.sequences,
    ...actual.tables.flatMap(table => table.columns.flatMap(column => column.sequence ?? [])),
  ])
  for (const sequence of blueprint.sequences) {
    const name = path.resolve(sequence)
    if (existing.has(keyOf(name)) || (sequence.ownedBy && !mayShare)) continue
    await site.create('SEQUENCE', name, '')
  }
}

function declaredDomain(blueprint: DomainBlueprint, domain: Domain): Domain {
  const checks = byName(domain.parts)
  return {
    ...domain,
    id: null,
    default: domain.default && { text: domain.default.text, sql: `${blueprint.default}` },
    parts: blueprint.checks.flatMap(check => {
      const part = checks.get(check.name)
      if (!part) return []
      const definition = { text: part.definition.text, sql: definitionSql(check) }
      return {
        ...part,
        id: null,
        definition,
        isValid: !isNotValid(check),
        comment: check.comment || null,
      }
    }),
    comment: blueprint.comment || null,
  }
}

async function declaredDomains(
  db: Runner,
  blueprint: Blueprint,
  actual: Schema,
  path: SearchPath,
): Promise<Domain[]> {
  if (blueprint.domains.length === 0) return []
  const catalog = await tryOut(db, async tx => {
    const site = new Site(tx, actual)
    for (const domain of blueprint.domains) {
      await site.create('DOMAIN', path.resolve(domain), `AS ${domainSql(domain)}`)
    }
    return readCatalog(tx, [])
  })
  const [named, types] = [byKey(catalog.types), byId(catalog.types)]
  return blueprint.domains.map(domain => {
    const name = path.resolve(domain)
    return declaredDomain(domain, domainOf(lookUp(named, keyOf(name)), name, types))
  })
}

/** Whether `ALTER` cannot make the one of the other. Labels are left aside. */
export function isOtherType(before: UserType, after: UserType): boolean {
  if (before.kind === 'enum' || after.kind === 'enum') return before.kind !== after.kind
  return before.baseSql !== after.baseSql || before.collation !== after.collation
}

/**
 * Creates those that are missing, in a transaction that will be undone. An existing type stays
 * where it can, since functions may take it.
 */
export async function declaredObjects(
  tx: Runner,
  blueprint: Blueprint,
  actual: Schema,
  path: SearchPath,
): Promise<Omit<Schema, 'tables'>> {
  const site = new Site(tx, actual)
  await createSequences(site, blueprint, actual, path)

  const enums = blueprint.enums.map(({ labels, comment, ...name }): Enum => {
    return { ...path.resolve(name), id: null, kind: 'enum', labels, comment: comment || null }
  })
  const replaced = new Set<string>()
  for (const type of enums) {
    if (site.types.get(keyOf(type))?.kind === 'enum') continue
    await site.create('TYPE', type, enumSql(type))
    replaced.add(keyOf(type))
  }

  const domains = await declaredDomains(tx, blueprint, actual, path)
  const named = byKey(domains)
  for (const declared of blueprint.domains) {
    const domain = lookUp(named, keyOf(path.resolve(declared)))
    const before = site.types.get(keyOf(domain))
    if (before && !isOtherType(before, domain) && !replaced.has(keyOf(domain.builtOn))) continue
    await site.create('DOMAIN', domain, `AS ${domainSql(declared)}`)
    replaced.add(keyOf(domain))
  }
  const sequences = blueprint.sequences.map(sequence => declaredSequence(sequence, path))
  return { types: [...enums, ...domains], sequences }
}
