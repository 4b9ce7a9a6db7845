import { expect, test } from 'vitest'
import { runNode, scratchFolder } from '../support/compile.js'

test.each([
  ['driver/a.ts', "import { sql } from '../dsl/sql.js'", 'driver does not build on dsl'],
  ['types/a.ts', "import type {\n  Node,\n} from '../ast/node.js'", 'types does not build on ast'],
  ['common/a.ts', "export * from '../types/pg.js'", 'common does not build on types'],
  ['dsl/a.ts', "import fs from 'node:fs'", 'must run in a browser'],
  ['ast/a.ts', "import { a } from './b.js'", 'load each other: ast/a.ts -> ast/b.ts -> ast/a.ts'],
])('the import check refuses %s with %s', async (file, source, problem) => {
  const folder = scratchFolder({ [file]: source, 'ast/b.ts': "import { a } from './a.js'" })
  const { code, stderr } = await runNode(['scripts/check-imports.js', folder])
  expect([code, stderr.trim().split('\n')]).toEqual([1, [expect.stringContaining(problem)]])
})
