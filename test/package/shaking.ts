// What a bundler must drop from a program, and that the program still runs.
import assert from 'node:assert/strict'
import path from 'node:path'
import { runProgram } from './project.js'

/** Gives the code of the bundle that starts at `file`. */
export type Bundler = (file: string) => Promise<string>

/** The bundle of a select with this filter, once it has been seen to give the right SQL. */
async function bundleOf(project: string, bundler: Bundler, filter: string): Promise<string> {
  const program = `
    import { column, fn, Model, pg, sql } from 'tusq'
    class Tag extends Model('tag') { name = column(pg.text) }
    console.log(sql.select(Tag).where(tag => ${filter}).render().sql)`
  const expected = await runProgram(project, 'select.mjs', program)
  const code = await bundler(path.join(project, 'select.mjs'))
  assert.equal(await runProgram(project, 'bundled.mjs', code), expected)
  return code
}

export async function checkShaking(project: string, bundler: Bundler): Promise<void> {
  const code = await bundleOf(project, bundler, "tag.name.eq('a')")
  const unused = {
    fn: 'split_part',
    defineTable: 'defineTable takes',
    ddl: 'CREATE ',
    driver: 'COMMIT',
  }
  for (const [part, text] of Object.entries(unused)) {
    assert.ok(!code.includes(text), `The bundle has ${part}.`)
  }
}

/** esbuild cannot do this: it keeps all of a namespace that another module passes on. */
export async function checkShakingByMember(project: string, bundler: Bundler): Promise<void> {
  const code = await bundleOf(project, bundler, "fn.initcap(tag.name).eq('A')")
  assert.ok(!code.includes('split_part'), 'The bundle has all of fn.')
  assert.ok(!code.includes('cidr'), 'The bundle has all of pg.')
}
