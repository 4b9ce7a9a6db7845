// The compiler's errors name a type by its alias, with the alias's arguments. So these aliases carry
// a sentence as an argument, and the error for a common mistake says what was expected.
import type { Ordering } from '../expr/ordering.js'
import type { Condition, Typed } from '../expr/typed.js'
import type { Table } from '../model/model.js'
import type { Unmatched } from './selection.js'

type ExpectedCondition<_Sentence> = Condition | readonly Condition[]
type ExpectedOrder<_Sentence> = Ordering | Typed | readonly (Ordering | Typed)[]

/** What `cols` takes. */
export type ExpectedSelection<
  Sentence = 'Select expressions: sql.value() for a value, scalar() or nested() for a subquery, over() for a window function, as() for raw SQL',
> =
  | Typed
  | Table
  | Unmatched<unknown>
  | readonly ExpectedSelection<Sentence>[]
  | { readonly [key: string]: ExpectedSelection<Sentence> }

export type UseCallback =
  'Pass a callback that gets the columns, as in u => u.id.eq(4) or u => u.id.desc()'

/** The argument of `where` and `having`. */
export type ExpectedFilter<_Sentence, S> = (
  scope: S,
) => ExpectedCondition<'Return a condition, as in u.age.gt(18) and not u.age > 18. Give raw SQL .as(pg.bool). For one that may be undefined, use whereOpt'>

/** The argument of `orderBy`. */
export type ExpectedSort<_Sentence, S, Row> = (
  scope: S,
  row: Row,
) => ExpectedOrder<'Return a column or a list of them, as in u.age or u.age.desc()'>
