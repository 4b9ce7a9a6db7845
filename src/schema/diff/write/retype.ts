// The change of a column's type.
import { quoteName } from '../../../common/quote.js'
import { words } from '../../ddl/clauses.js'
import { flag } from '../answers.js'
import { type Conversion, conversionOf, likelyConversion, parsing } from '../conversion.js'
import { pathTo } from '../names.js'
import type { Pair } from '../pairs.js'
import type { Column, Table } from '../shapes.js'
import { dependsOnData } from '../steps.js'
import { collate, shortType } from './clauses.js'
import type { Writing } from './writing.js'

export interface Retyping {
  readonly action: string
  /** The expression for its new values, where the server's own cast will not do. */
  readonly using: string | undefined
  readonly warnings: string[]
}

function conversionFor({ before, after }: Pair<Column>): Conversion {
  // A column that no model declares says nothing of what its domain is now built on.
  const isUnknown = before.type === after.type && before.type.base.labels === null
  return isUnknown && before.collation === after.collation
    ? 'unsafe'
    : conversionOf(before.type, after.type)
}

export function retyping(table: Table, pair: Pair<Column>, writing: Writing): Retyping {
  const { answers } = writing
  const { before, after } = pair
  const column = quoteName(after.name)
  const path = pathTo(table, after.name)
  const [from, to] = [shortType(before.type.typeSql), shortType(after.type.typeSql)]
  const type = { ...after.type, typeSql: to }
  const conversion = conversionFor(pair)
  const given = answers.using(path)
  if (conversion === 'unsafe' && given === undefined) {
    const name = answers.spell(path)
    const offer = likelyConversion(writing.tidy(column), before.type, type)
    answers.ask(
      `The column ${name} goes from ${from} to ${to}, which may change its values. Say how to convert them.`,
      [flag('using', `${name}=${offer}`)],
    )
  }
  const using = given ?? (conversion === 'parsed' ? parsing(column, before.type, type) : undefined)
  const misfit = `a value of ${table.name}.${after.name} does not fit ${from === to ? `the new ${to}` : to}`
  const isShortened = conversion === 'checked' && to.startsWith('varchar(')
  const exception = isShortened ? ' Spaces at the end of a value are cut to fit.' : ''
  return {
    action: words(
      `ALTER COLUMN ${column} TYPE ${to}`,
      collate(after.collation),
      using && `USING ${using}`,
    ),
    using,
    warnings:
      conversion === 'exact' && given === undefined ? [] : [dependsOnData(misfit) + exception],
  }
}
