// Runs cases outside the test suite.
import { createDatabaseOn } from '../support/empty-database.js'
import { newPglite } from '../support/pglite-image.js'
import { Server } from '../support/server.js'
import { Lab, type Setup } from './engine/lab.js'
import { loadLibrary } from './engine/library.js'
import { oracles } from './oracles/index.js'

/** Works on `TEST_DATABASE_URL`, or else on a server of its own. */
export async function inOwnLab(
  folder: string | undefined,
  work: (lab: Lab) => Promise<void>,
): Promise<void> {
  const given = process.env.TEST_DATABASE_URL
  const server = given ? undefined : await (await Server.create()).start()
  const database = await createDatabaseOn(given ?? `${server?.url}`)
  const pglite = await newPglite()
  const lab = new Lab(await loadLibrary(folder), database.url, pglite)
  try {
    await work(await lab.open())
  } finally {
    await lab.close()
    await pglite.close()
    await database.drop()
    await server?.remove()
  }
}

/** What the printed program of a failure calls. It throws for as long as the fault is there. */
export function replay(found: Setup & { oracle: string; subject: object }): Promise<void> {
  return inOwnLab(undefined, async lab => {
    await lab.load(found)
    await oracles.find(oracle => oracle.name === found.oracle)?.check(found.subject, lab.databases)
  })
}
