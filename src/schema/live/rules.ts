// A live table's indexes and constraints, in the shapes that a blueprint has them.
import type { QualifiedName } from '../../model/names.js'
import type {
  CheckBlueprint,
  Deferral,
  ForeignKeyBlueprint,
  IndexBlueprint,
  KeyBlueprint,
  RawConstraintBlueprint,
  Rule,
  Settings,
} from '../../model/table/blueprint.js'
import { direction } from '../../model/table/keys.js'
import type {
  CatalogCheck,
  CatalogForeignKey,
  CatalogIndex,
  CatalogIndexPart,
  CatalogKey,
  CatalogName,
  LiveColumn,
  LiveTable,
} from '../catalog/shapes.js'
import { withoutQuoted } from './printed-sql.js'

type Constraint = CatalogCheck | CatalogKey | CatalogForeignKey

/** What the search path finds in `public` needs no schema, so that `withSchema` can move it. */
export function impliedName({ schema, name, isVisible }: CatalogName): QualifiedName {
  const isImplied = isVisible && (schema === 'public' || schema === 'pg_catalog')
  return { schema: isImplied ? undefined : schema, name }
}

/** From a list of `name=value`. */
export function settingsIn(options: readonly string[]): Settings | undefined {
  const entries = options.map(option => {
    const at = option.indexOf('=')
    return [option.slice(0, at), option.slice(at + 1)]
  })
  return entries.length > 0 ? Object.fromEntries(entries) : undefined
}

function namedAs({ name, comment }: Constraint | CatalogIndex): { name: string; comment?: string } {
  return comment === null ? { name } : { name, comment }
}

function deferralOf({ isDeferrable, isDeferred }: Constraint): Deferral | undefined {
  if (!isDeferrable) return undefined
  return isDeferred ? 'deferred' : 'immediate'
}

function keyOf(part: CatalogIndexPart, operator: string | undefined): KeyBlueprint {
  return {
    ...(part.column === null ? { expression: part.sql } : { column: part.column }),
    ...direction(part.isDescending, part.nullsFirst ? 'first' : 'last'),
    collation: part.collation ? impliedName(part.collation) : undefined,
    opclass: part.operatorClass ? impliedName(part.operatorClass) : undefined,
    opclassOptions: settingsIn(part.options),
    operator,
  }
}

function indexOf(index: CatalogIndex, operators: readonly string[] = []): IndexBlueprint {
  return {
    ...namedAs(index),
    kind: index.isUnique ? 'unique index' : 'index',
    keys: index.parts.map((part, position) => keyOf(part, operators[position])),
    method: index.method === 'btree' ? undefined : index.method,
    include: index.include,
    nullsNotDistinct: index.isUnique && index.nullsNotDistinct,
    storage: settingsIn(index.options),
    where: index.where ?? undefined,
  }
}

export function checkOf(check: CatalogCheck): CheckBlueprint {
  const { kind, expression, isNoInherit, isValid } = check
  return { ...namedAs(check), kind, expression, isNoInherit, isNotValid: !isValid }
}

function foreignKeyOf(key: CatalogForeignKey): ForeignKeyBlueprint {
  const { kind, columns, keys, isMatchFull, onUpdate, onDelete, setColumns } = key
  return {
    ...{ ...namedAs(key), kind, columns, keys, isMatchFull },
    target: impliedName(key.target),
    onUpdate: onUpdate === 'no action' ? undefined : onUpdate,
    onDelete: onDelete === 'no action' ? undefined : onDelete,
    setColumns: setColumns.length > 0 ? setColumns : undefined,
    deferral: deferralOf(key),
    isNotValid: !key.isValid,
  }
}

export function rawOf(constraint: Constraint): RawConstraintBlueprint {
  const { definition, isValid } = constraint
  const isMarked = isValid || definition.endsWith(' NOT ENFORCED')
  const text = isMarked ? definition : `${definition} NOT VALID`
  return { ...namedAs(constraint), kind: 'raw', definition: text }
}

/** PostgreSQL 18's temporal keys and constraints that are not enforced have no method in the DSL. */
export function isBeyondDsl({ definition }: Constraint): boolean {
  return / WITHOUT OVERLAPS\)|, PERIOD | NOT ENFORCED$/.test(withoutQuoted(definition))
}

function constraintOf(constraint: Constraint): Rule {
  if (isBeyondDsl(constraint)) return rawOf(constraint)
  if (constraint.kind === 'check') return checkOf(constraint)
  if (constraint.kind === 'foreign key') return foreignKeyOf(constraint)
  return {
    ...indexOf(constraint.index, constraint.operators),
    kind: constraint.kind,
    comment: constraint.comment ?? undefined,
    deferral: deferralOf(constraint),
  }
}

/** A name that the server made up does not count, even where it recalls an older name of the table. */
export function chosenNotNullName({ notNullName }: LiveColumn): string | undefined {
  return notNullName === null || /_not_null\d*$/.test(notNullName) ? undefined : notNullName
}

export interface LiveRule {
  readonly rule: Rule
  readonly source: Constraint | CatalogIndex
}

/** Those that the table does not get from a parent, with its primary key first. */
export function ownRules({ keyConstraints, foreignKeys, checks, indexes }: LiveTable): LiveRule[] {
  const keys = keyConstraints.toSorted((a, b) => {
    return Number(b.kind === 'primary key') - Number(a.kind === 'primary key')
  })
  const rules = [
    ...[...keys, ...foreignKeys, ...checks].map(source => ({ rule: constraintOf(source), source })),
    ...indexes.map(source => ({ rule: indexOf(source), source })),
  ]
  return rules.filter(({ source }) => !source.isInherited)
}
