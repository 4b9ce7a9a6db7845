// Random expression trees must give what the same trees give with every step in parentheses.
import fc from 'fast-check'
import { and, column, type Expr, fn, Model, not, or, type Pg, pg, sql } from 'tusq'
import { expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'

class Row extends Model('operands') {
  n = column(pg.numeric).nullable()
  b = column(pg.bool).nullable()
  s = column(pg.text).nullable()
}

interface Exprs {
  num: Expr<Pg['numeric'], null>
  bool: Expr<Pg['bool'], null>
  text: Expr<Pg['text'], null>
}
type Sort = keyof Exprs

/** One tree, twice: in the DSL, and as SQL that was written without the renderer. */
interface Tree<S extends Sort> {
  build(row: Row): Exprs[S]
  text: string
}

const trees = fc.letrec<{ [S in Sort]: Tree<S> }>(tie => {
  function node<S extends Sort, const Args extends Sort[]>(
    _result: S,
    sorts: Args,
    template: string,
    build: (...args: { [I in keyof Args]: Exprs[Args[I]] }) => Exprs[S],
  ): fc.Arbitrary<Tree<S>> {
    return fc.tuple(...sorts.map(sort => tie(sort) as fc.Arbitrary<Tree<Sort>>)).map(children => ({
      build: row => build(...(children.map(child => child.build(row)) as never)),
      text: `(${template.replace(/#(\d)/g, (_, index) => `${children[index]?.text}`)})`,
    }))
  }
  const options = { maxDepth: 5, depthIdentifier: 'tree', depthSize: 'xlarge' } as const
  const digit = fc.integer({ min: -3, max: 3 })
  return {
    num: fc.oneof(
      options,
      fc.oneof(
        fc.constant<Tree<'num'>>({ build: row => row.n, text: 'n' }),
        digit.map(
          (n): Tree<'num'> => ({ build: () => sql.value(n, pg.numeric), text: `(${n})::numeric` }),
        ),
      ),
      node('num', ['num', 'num'], '#0 + #1', (a, b) => a.plus(b)),
      node('num', ['num', 'num'], '#0 - #1', (a, b) => a.minus(b)),
      node('num', ['num', 'num'], '#0 * #1', (a, b) => a.times(b)),
      node('num', ['num', 'num'], '#0 / nullif(#1, 0)', (a, b) => a.dividedBy(fn.nullif(b, 0))),
      node('num', ['num', 'num'], '#0 % (abs(#1) + 1)', (a, b) => a.mod(fn.abs(b).plus(1))),
      node('num', ['num'], '- #0', a => a.negate()),
      node('num', ['bool'], '#0::int4::numeric', a => a.cast(pg.int4).cast(pg.numeric)),
      node('num', ['bool', 'num', 'num'], 'case when #0 then #1 else #2 end', (c, a, b) =>
        sql.case(pg.numeric).when(c, a).else(b),
      ),
      node('num', ['num', 'num'], '(array[#0] || array[#1])[2]', (a, b) =>
        fn.array(a).concat(fn.array(b)).at(2),
      ),
    ),
    bool: fc.oneof(
      options,
      fc.constant<Tree<'bool'>>({ build: row => row.b, text: 'b' }),
      node('bool', ['bool', 'bool'], '#0 and #1', (a, b) => and(a, b)),
      node('bool', ['bool', 'bool'], '#0 or #1', (a, b) => or(a, b)),
      node('bool', ['bool'], 'not #0', a => not(a)),
      node('bool', ['bool', 'bool'], '#0 = #1', (a, b) => a.eq(b)),
      node('bool', ['bool', 'bool'], '#0 < #1', (a, b) => a.lt(b)),
      node('bool', ['bool'], '#0 is null', a => a.isNull()),
      node('bool', ['bool'], '#0 in (true)', a => a.in([true])),
      node('bool', ['bool', 'bool'], '#0 is distinct from #1', (a, b) => a.isDistinctFrom(b)),
      node('bool', ['bool', 'bool', 'bool'], '#0 between #1 and #2', (a, b, c) => a.between(b, c)),
      node('bool', ['num', 'num'], '#0 >= #1', (a, b) => a.gte(b)),
      node('bool', ['num', 'num', 'num'], '#0 not in (#1, #2)', (a, b, c) => a.notIn([b, c])),
      node('bool', ['text', 'text'], '#0 like #1', (a, b) => a.like(b)),
      node('bool', ['text', 'text'], '#0 ~ #1', (a, b) => a.matches(b)),
      node('bool', ['text', 'text'], 'strpos(#0, #1) > 0', (a, b) => a.contains(b)),
    ),
    text: fc.oneof(
      options,
      fc.constant<Tree<'text'>>({ build: row => row.s, text: 's' }),
      node('text', ['text', 'text'], '#0 || #1', (a, b) => a.concat(b)),
      node('text', ['num'], '#0::text', a => a.cast(pg.text)),
      node('text', ['bool'], '#0::text', a => a.cast(pg.text)),
      node('text', ['text'], 'jsonb_build_array(#0) ->> 0', a => fn.jsonbBuildArray(a).getText(0)),
    ),
  }
})

const setupSql = `
  create table operands as select * from unnest(array[2, -7, null]::numeric[]) n,
    unnest(array[true, false, null]) b, unnest(array['_', 't%', null]) s`

onBothDrivers(setupSql, t => {
  test('a rendered tree equals the same tree in full parentheses', async () => {
    const anyTree: fc.Arbitrary<Tree<Sort>> = fc.oneof(trees.bool, trees.num, trees.text)
    const property = fc.asyncProperty(anyTree, async ({ build, text }) => {
      const pairs = sql
        .select(Row)
        .cols(row => [
          build(row).cast(pg.text),
          sql`${sql.unsafe(text)}::text`.as(pg.text.nullable()),
        ])
      const rows = await t.db.all(pairs, { prepare: false })
      expect(rows.map(([ours]) => ours)).toEqual(rows.map(([, reference]) => reference))
    })
    await fc.assert(property, { numRuns: 400 })
  })
})
