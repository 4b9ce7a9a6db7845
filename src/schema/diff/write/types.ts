// The steps for enums and domains.
import { quoteName } from '../../../common/quote.js'
import { words } from '../../ddl/clauses.js'
import { enumSql } from '../../ddl/create.js'
import { fitted } from '../../ddl/usual-names.js'
import { accessStatements } from '../dependents/access.js'
import { addMoves } from '../moves.js'
import { byId, sibling } from '../names.js'
import { goneFrom, type Pair, pairsOf } from '../pairs.js'
import type { Domain, Part, UserType } from '../shapes.js'
import { dependsOnData } from '../steps.js'
import { collate, commentChange, shortType } from './clauses.js'
import type { Writing } from './writing.js'

function subjectOf({ kind, sql }: UserType): string {
  return `${kind === 'enum' ? 'TYPE' : 'DOMAIN'} ${sql}`
}

function checkSql({ name, definition, isValid }: Part): string {
  return words('CONSTRAINT', quoteName(name), definition.sql, !isValid && 'NOT VALID')
}

function checkComment(domain: Domain, check: Part, before: string | null): string[] {
  const subject = `CONSTRAINT ${quoteName(check.name)} ON DOMAIN ${domain.sql}`
  return commentChange(subject, before, check.comment)
}

function createType(type: UserType): string[] {
  const subject = subjectOf(type)
  const comment = commentChange(subject, null, type.comment)
  if (type.kind === 'enum') return [`CREATE ${subject} ${enumSql(type)}`, ...comment]
  const head = words(
    `CREATE ${subject} AS ${shortType(type.baseSql)}`,
    collate(type.collation),
    type.default !== null && `DEFAULT ${type.default.sql}`,
    type.isNotNull && 'NOT NULL',
  )
  return [
    [head, ...type.parts.filter(check => check.isValid).map(checkSql)].join('\n  '),
    ...type.parts.flatMap(check =>
      check.isValid ? [] : `ALTER ${subject} ADD ${checkSql(check)}`,
    ),
    ...comment,
    ...type.parts.flatMap(check => checkComment(type, check, null)),
  ]
}

function alterDomain({ before, after }: Pair<Domain>, { steps, impact }: Writing): void {
  const alter = `ALTER DOMAIN ${after.sql}`
  const warnings = [dependsOnData(`a value of ${after.name} breaks the rule`)]
  if (before.default?.text !== after.default?.text) {
    steps.add(
      'types',
      `${alter} ${after.default ? `SET DEFAULT ${after.default.sql}` : 'DROP DEFAULT'}`,
    )
  }
  if (before.isNotNull && !after.isNotNull) steps.add('types', `${alter} DROP NOT NULL`)
  if (!before.isNotNull && after.isNotNull)
    steps.add('parts', `${alter} SET NOT NULL`, { warnings })

  const staying = pairsOf(before.parts, after.parts).filter(pair => !impact.isStale(pair.before))
  const continued = staying.map(pair => pair.after)
  for (const { name } of goneFrom(before.parts, continued)) {
    steps.add('drop parts', `${alter} DROP CONSTRAINT ${quoteName(name)}`)
  }
  const statement = (from: string, to: string): string =>
    `${alter} RENAME CONSTRAINT ${quoteName(from)} TO ${quoteName(to)}`
  const moves = staying.map(pair => ({
    scope: '',
    from: pair.before.name,
    to: pair.after.name,
    statement,
  }))
  addMoves(
    steps,
    'rename parts',
    moves.filter(move => move.from !== move.to),
  )
  for (const pair of staying) {
    if (pair.after.isValid && !pair.before.isValid) {
      steps.add('parts', `${alter} VALIDATE CONSTRAINT ${quoteName(pair.after.name)}`, { warnings })
    }
    steps.add('parts', checkComment(after, pair.after, pair.before.comment))
  }
  for (const check of after.parts.filter(one => !continued.includes(one))) {
    const statements = [`${alter} ADD ${checkSql(check)}`, ...checkComment(after, check, null)]
    steps.add('parts', statements, { warnings: check.isValid ? warnings : [] })
  }
}

/** Gives the type under the name that it has until it is dropped. */
function moveAside(type: UserType, { steps, names }: Writing, reason?: string): UserType {
  const name = names.take(type.schema, fitted([type.name], 'old'))
  steps.add('types', `ALTER ${subjectOf(type)} RENAME TO ${quoteName(name)}`, { reason })
  return { ...type, ...sibling(type, name) }
}

export function writeTypes(writing: Writing): void {
  const { actual, target, impact, steps, surroundings } = writing
  const existing = byId(actual.types)
  const departing = new Map(goneFrom(actual.types, target.types).map(type => [type.id, type]))
  for (const after of target.types) {
    const before = existing.get(after.id)
    if (!before) {
      steps.add('types', createType(after))
    } else if (impact.swapped.has(after.id)) {
      const reason = `PostgreSQL cannot make this change to the type ${after.name}, so a new one takes its place.`
      departing.set(before.id, moveAside(before, writing, reason))
      const access = surroundings.settings.access[`${after.id}`]
      steps.add('types', [
        ...createType(after),
        ...(access ? accessStatements('TYPE', after.sql, access) : []),
      ])
    } else {
      if (before.kind === 'domain' && after.kind === 'domain')
        alterDomain({ before, after }, writing)
      steps.add('types', commentChange(subjectOf(after), before.comment, after.comment))
    }
  }
  for (const id of impact.stale) {
    const type = departing.get(id)
    if (type) steps.add('drop types', `DROP ${subjectOf(type)}`)
  }
}
