// The CREATE statements for a set of models.
import { quoteLiteral, quoteName } from '../../common/quote.js'
import { unsafe } from '../../dsl/raw.js'
import { nameSql, type QualifiedName } from '../../model/names.js'
import type { Statement } from '../../render/compiled.js'
import type { Models } from '../models.js'
import { blueprintOf } from './blueprint.js'
import { collationSql, domainSql, sequenceOptionsSql, words } from './clauses.js'
import { commentOn, createTables } from './create-tables.js'
import { withPartitions } from './relations.js'
import type { Blueprint, EnumBlueprint, ObjectBlueprint, SequenceBlueprint } from './shapes.js'

export function createSchemas({ tables, ...objects }: Blueprint): string[] {
  const { extensions, collations, enums, sequences, domains } = objects
  const named = [extensions, collations, enums, sequences, domains, tables.flatMap(withPartitions)]
  const schemas = new Set(named.flat().flatMap(({ schema }) => schema ?? []))
  schemas.delete('pg_catalog')
  return Array.from(schemas, schema => `CREATE SCHEMA IF NOT EXISTS ${quoteName(schema)}`)
}

export function createExtension({ schema, name }: QualifiedName): string {
  const place = schema && `SCHEMA ${quoteName(schema)}`
  return words('CREATE EXTENSION IF NOT EXISTS', quoteName(name), place, 'CASCADE')
}

function createEach<Item extends ObjectBlueprint>(
  sort: string,
  objects: readonly Item[],
  definition: (object: Item) => string,
): string[] {
  return objects.flatMap(object => {
    const subject = `${sort} ${nameSql(object)}`
    return [words('CREATE', subject, definition(object)), ...commentOn(subject, object.comment)]
  })
}

export function enumSql({ labels }: Pick<EnumBlueprint, 'labels'>): string {
  return `AS ENUM (${labels.map(quoteLiteral).join(', ')})`
}

function ownSequence(sequence: SequenceBlueprint): string[] {
  if (!sequence.ownedBy) return []
  const { table, column } = sequence.ownedBy
  return [`ALTER SEQUENCE ${nameSql(sequence)} OWNED BY ${nameSql(table)}.${quoteName(column)}`]
}

export function creationSql(blueprint: Blueprint): string[] {
  return [
    ...createSchemas(blueprint),
    ...blueprint.extensions.map(createExtension),
    ...createEach('COLLATION', blueprint.collations, collationSql),
    ...createEach('TYPE', blueprint.enums, enumSql),
    ...createEach('SEQUENCE', blueprint.sequences, sequenceOptionsSql),
    ...createEach('DOMAIN', blueprint.domains, domain => `AS ${domainSql(domain)}`),
    ...createTables(blueprint.tables),
    ...blueprint.sequences.flatMap(ownSequence),
  ]
}

/**
 * The statements that create all that some models declare, in an order that works. Views are left
 * out. Each statement's `render().sql` is its text.
 * @example await db.batch(createStatements([User, Order]))
 */
export function createStatements(models: Models): Statement[] {
  return creationSql(blueprintOf(models)).map(text => unsafe(text))
}
