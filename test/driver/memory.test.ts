import { expect, test } from 'vitest'
import { runNode } from '../support/compile.js'
import { onServers } from '../support/databases.js'

onServers('', t => {
  // Without their bounds, these are 30 MB or more.
  test('long texts, finished transactions and large rows leave the heap small', async () => {
    const script = 'test/driver/programs/memory.ts'
    const { stdout, stderr } = await runNode([
      '--expose-gc',
      '--import=tsx',
      script,
      t.driver,
      t.url,
    ])
    expect(stderr).toBe('')
    const kept: Record<string, number> = JSON.parse(stdout)
    expect(Object.entries(kept).filter(([, megabytes]) => megabytes > 24)).toEqual([])
    expect(kept.transactions).toBeLessThan(3)
  })
})
