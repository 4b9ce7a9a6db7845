import path from 'node:path'
import { expect, test } from 'vitest'
import { runNode, scratchFolder } from '../support/compile.js'

test('the cast check allows casts in just the files that the page names', async () => {
  const folder = scratchFolder({
    'page.md': '## Casts\n\n`named.ts` and `clean.ts`\n',
    'named.ts': 'const a = b as C',
    'clean.ts': 'const a = [1] as const',
    'cast.ts': 'f(() => b as C)',
    'sure.ts': 'a!.b',
  })
  const { code, stderr } = await runNode([
    'scripts/check-casts.js',
    folder,
    path.join(folder, 'page.md'),
  ])
  expect(code).toBe(1)
  expect(stderr.match(/\w+\.ts/g)?.sort()).toEqual(['cast.ts', 'clean.ts', 'sure.ts'])
})
