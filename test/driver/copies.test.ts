import { pathToFileURL } from 'node:url'
import { inspect } from 'node:util'
import { build } from 'esbuild'
import type postgres from 'postgres'
import { BuildError, EncodeError, pg, QueryError, sql, TusqError } from 'tusq'
import { connect } from 'tusq/postgres'
import { expect, test } from 'vitest'
import { scratchFolder } from '../support/compile.js'
import { useDatabase } from '../support/databases.js'
import { errorOf, untyped } from '../support/helpers.js'
import { add, entryIds, ledgerSql } from '../support/ledger.js'

const t = useDatabase('postgres', ledgerSql)

type Copy = typeof import('tusq') & typeof import('tusq/postgres') & { postgres: typeof postgres }

/** A second tusq with a second `postgres`, in which no class has its name. */
async function minifiedCopy(): Promise<Copy> {
  const outfile = `${scratchFolder()}/copy.mjs`
  const contents = `export * from 'tusq'; export * from 'tusq/postgres'; export { default as postgres } from 'postgres'`
  const stdin = { contents, resolveDir: process.cwd() }
  await build({ stdin, outfile, bundle: true, minify: true, platform: 'node', format: 'esm' })
  return await import(pathToFileURL(outfile).href)
}

test('a minified copy works, alone and beside this one', async () => {
  const copy = await minifiedCopy()
  const instance = copy.postgres(t.url)
  const [theirs, ours] = [copy.connect(instance), connect(instance)]

  for (const db of [theirs, ours]) {
    const error = await errorOf(() => db.exec(sql`select ${'hunter2'}::int`))
    for (const type of [QueryError, TusqError, copy.QueryError]) expect(error).toBeInstanceOf(type)
    expect(error).not.toBeInstanceOf(BuildError)
    expect(error).toMatchObject({ name: 'QueryError', kind: 'invalid_text_representation' })
    expect(inspect(error)).not.toContain('hunter2')
  }

  const refused = await errorOf(() => theirs.notify(sql.channel('n', pg.int4), untyped('x')))
  expect(refused).toBeInstanceOf(EncodeError)
  expect(refused.message).toContain('expected')

  await errorOf(() => theirs.transaction(() => ours.exec(add(1)).then(() => ours.exec(add(1)))))
  expect(await theirs.all(entryIds)).toEqual([])
  await instance.end()
})

test('a subclass of an error has only its own instances', () => {
  class MyError extends BuildError {}
  expect([new MyError() instanceof BuildError, new BuildError() instanceof MyError]).toEqual([
    true,
    false,
  ])
})
