// The compiler lets `||` and `??` between expressions pass. The manual names a rule that does not.
import { readFileSync } from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { runNode, scratchFolder } from '../support/compile.js'

const RULE = 'no-unnecessary-condition'

const program = `import { or, sql } from 'tusq'
import { User } from '../support/shop.js'
declare const maybe: User['isActive'] | undefined
sql.select(User).where(u => u.isActive || u.isAdult())
sql.select(User).cols(u => u.city ?? u.username)
sql.select(User).where(u => or(maybe ?? u.isActive, maybe || u.isAdult()))
`

test(`${RULE} reports || and ?? on an expression, and no others`, async () => {
  const config = { extends: '../../tsconfig.json', include: ['program.ts'] }
  const folder = scratchFolder({ 'program.ts': program, 'tsconfig.json': JSON.stringify(config) })
  const { stdout } = await runNode([
    'node_modules/oxlint/bin/oxlint',
    ...['--type-aware', '--no-ignore', '--format=unix', '--allow=all', `--deny=typescript/${RULE}`],
    path.join(folder, 'program.ts'),
  ])
  const lines = [...stdout.matchAll(/program\.ts:(\d+):/g)].map(([, line]) => Number(line))
  expect(lines.sort()).toEqual([4, 5])
  expect(readFileSync('docs/queries.md', 'utf8')).toContain(RULE)
})
