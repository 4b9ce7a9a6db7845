// The SQL for each piece of a blueprint.
import { quoteLiteral, quoteName } from '../../common/quote.js'
import { nameSql, type QualifiedName } from '../../model/names.js'
import type {
  BoundBlueprint,
  Deferral,
  ForeignKeyBlueprint,
  IndexBlueprint,
  KeyBlueprint,
  PartitionKeyBlueprint,
  Rule,
  Settings,
} from '../../model/table/blueprint.js'
import type {
  CollationBlueprint,
  ColumnBlueprint,
  Counting,
  DomainBlueprint,
  IdentityBlueprint,
  SequenceBlueprint,
} from './shapes.js'

/** Joins the clauses that are there. */
export function words(...clauses: (string | false | undefined)[]): string {
  return clauses.filter(Boolean).join(' ')
}

function listSql(items: readonly string[]): string {
  return `(${items.join(', ')})`
}

function columnList(names: readonly string[]): string {
  return listSql(names.map(quoteName))
}

function settingsSql(settings: Settings = {}): string | undefined {
  const items = Object.entries(settings).map(([name, value]) => {
    return `${name} = ${/^(?:0|[1-9]\d{0,8})$/.test(value) ? value : quoteLiteral(value)}`
  })
  return items.length > 0 ? listSql(items) : undefined
}

export function storageSql(storage: Settings | undefined): string | undefined {
  const settings = settingsSql(storage)
  return settings && `WITH ${settings}`
}

export function collateSql(collation: QualifiedName | undefined): string | undefined {
  return collation && `COLLATE ${nameSql(collation)}`
}

function keysSql(keys: readonly KeyBlueprint[]): string {
  const items = keys.map(key => {
    return words(
      key.column === undefined ? `(${key.expression})` : quoteName(key.column),
      collateSql(key.collation),
      key.opclass && nameSql(key.opclass),
      settingsSql(key.opclassOptions),
      key.isDescending && 'DESC',
      key.nulls && `NULLS ${key.nulls.toUpperCase()}`,
      key.operator && `WITH ${key.operator}`,
    )
  })
  return listSql(items)
}

function deferralSql(deferral: Deferral | undefined): string | undefined {
  return deferral && words('DEFERRABLE', deferral === 'deferred' && 'INITIALLY DEFERRED')
}

const KEYWORDS = { 'primary key': 'PRIMARY KEY', unique: 'UNIQUE', exclusion: 'EXCLUDE' }

function indexedSql(index: IndexBlueprint): string {
  const { kind, method, include = [], where } = index
  const nulls = index.nullsNotDistinct && 'NULLS NOT DISTINCT'
  const isConstraint = kind !== 'index' && kind !== 'unique index'
  return words(
    isConstraint && KEYWORDS[kind],
    isConstraint && nulls,
    method && `USING ${quoteName(method)}`,
    keysSql(index.keys),
    include.length > 0 && `INCLUDE ${columnList(include)}`,
    !isConstraint && nulls,
    storageSql(index.storage),
    where !== undefined && `WHERE (${where})`,
    deferralSql(index.deferral),
  )
}

function foreignKeySql(key: ForeignKeyBlueprint): string {
  return words(
    `FOREIGN KEY ${columnList(key.columns)}`,
    `REFERENCES ${nameSql(key.target)} ${columnList(key.keys)}`,
    key.isMatchFull && 'MATCH FULL',
    key.onUpdate && `ON UPDATE ${key.onUpdate.toUpperCase()}`,
    key.onDelete && `ON DELETE ${key.onDelete.toUpperCase()}`,
    key.setColumns && columnList(key.setColumns),
    deferralSql(key.deferral),
  )
}

/** What follows the name of a constraint, but for `NOT VALID`, or the table of an index. */
export function definitionSql(rule: Rule): string {
  if (rule.kind === 'raw') return rule.definition
  if (rule.kind === 'foreign key') return foreignKeySql(rule)
  if (rule.kind !== 'check') return indexedSql(rule)
  return words(`CHECK (${rule.expression})`, rule.isNoInherit && 'NO INHERIT')
}

export function isNotValid(rule: Rule): boolean {
  return 'isNotValid' in rule && Boolean(rule.isNotValid)
}

function constraintName(name: string | undefined): string | false {
  return name !== undefined && `CONSTRAINT ${quoteName(name)}`
}

/** As `CREATE TABLE` lists it, and as it follows `ADD`. */
export function constraintSql(rule: Rule): string {
  return words(constraintName(rule.name), definitionSql(rule), isNotValid(rule) && 'NOT VALID')
}

export function countingSql({ start, increment, min, max, cache, cycle }: Counting): string {
  return words(
    increment !== undefined && `INCREMENT BY ${increment}`,
    min !== undefined && `MINVALUE ${min}`,
    max !== undefined && `MAXVALUE ${max}`,
    start !== undefined && `START WITH ${start}`,
    cache !== undefined && `CACHE ${cache}`,
    cycle && 'CYCLE',
  )
}

/** What follows the name in `CREATE SEQUENCE`. */
export function sequenceOptionsSql(sequence: SequenceBlueprint): string {
  return words(sequence.type !== 'int8' && `AS ${sequence.type}`, countingSql(sequence))
}

export function identitySql(identity: IdentityBlueprint): string {
  const { mode, name } = identity
  const options = words(name && `SEQUENCE NAME ${quoteName(name)}`, countingSql(identity))
  return words(`GENERATED ${mode.toUpperCase()} AS IDENTITY`, options && `(${options})`)
}

export function generatedSql({ generated, isVirtual }: ColumnBlueprint): string | undefined {
  return generated && `GENERATED ALWAYS AS (${generated}) ${isVirtual ? 'VIRTUAL' : 'STORED'}`
}

export function columnSql(column: ColumnBlueprint): string {
  return words(
    quoteName(column.name),
    column.type,
    collateSql(column.collation),
    column.isNotNull && words(constraintName(column.notNullName), 'NOT NULL'),
    column.identity && identitySql(column.identity),
    generatedSql(column),
    column.default !== undefined && `DEFAULT ${column.default}`,
  )
}

/** What follows `AS` in `CREATE DOMAIN`. */
export function domainSql(domain: DomainBlueprint): string {
  return words(
    domain.type,
    collateSql(domain.collation),
    domain.default !== undefined && `DEFAULT ${domain.default}`,
    domain.isNotNull && 'NOT NULL',
    ...domain.checks.map(constraintSql),
  )
}

/** What follows the name in `CREATE COLLATION`. */
export function collationSql({ provider, locale, isDeterministic }: CollationBlueprint): string {
  const options = [`provider = ${provider}`, `locale = ${quoteLiteral(locale)}`]
  return listSql(isDeterministic ? options : [...options, 'deterministic = false'])
}

export function partitionKeySql({ strategy, keys }: PartitionKeyBlueprint): string {
  return `PARTITION BY ${strategy.toUpperCase()} ${keysSql(keys)}`
}

export function boundSql(bound: BoundBlueprint): string {
  switch (bound.kind) {
    case 'range':
      return `FOR VALUES FROM ${listSql(bound.from)} TO ${listSql(bound.to)}`
    case 'list':
      return `FOR VALUES IN ${listSql(bound.values)}`
    case 'hash':
      return `FOR VALUES WITH (MODULUS ${bound.modulus}, REMAINDER ${bound.remainder})`
    case 'default':
      return 'DEFAULT'
  }
}
