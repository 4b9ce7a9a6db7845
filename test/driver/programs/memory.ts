// Says how many megabytes stay on the heap after each kind of work. It needs --expose-gc.
import { setImmediate as nextTask } from 'node:timers/promises'
import { pg, sql } from 'tusq'
import { type ServerDriver, serverDrivers } from '../../support/drivers.js'

const [driver, url] = process.argv.slice(2) as [ServerDriver, string]
const db = serverDrivers[driver](url, { max: 1 })

async function heap(): Promise<number> {
  await nextTask()
  globalThis.gc?.()
  return process.memoryUsage().heapUsed / 1e6
}

/** Flat, so that each takes its full size. */
const filler = (length: number) => Buffer.alloc(length, 'x').toString('latin1')

async function keptAfter(work: () => Promise<unknown>): Promise<number> {
  const before = await heap()
  await work()
  return (await heap()) - before
}

await db.exec(sql`select 1`)

const texts = await keptAfter(async () => {
  for (let n = 0; n < 80; n++) {
    const query = sql`select ${n}::int /* ${sql.unsafe(n + filler(400_000))} */`
    await db.exec(query)
  }
})

// Each run starts the next from inside its transaction, and its callback holds 100 kB.
const start = await heap()
const transactions = await new Promise<number>(resolve => {
  async function run(left: number) {
    if (left === 0) return resolve((await heap()) - start)
    const ballast = filler(100_000)
    const running = db.transaction(async tx => {
      await tx.exec(sql`select ${ballast.length}::int`)
      setImmediate(() => running.then(() => run(left - 1)))
    })
  }
  run(2000)
})

let stream = 0
const before = await heap()
const large = sql`select n, repeat('x', 400000) from generate_series(1, 100) n`
for await (const { n } of db.stream(large.rows({ n: pg.int4, text: pg.text }))) {
  if (n === 20) stream = (await heap()) - before
}

let execMany = 0
const measure = sql.cache({ text: pg.text }, p => sql`select ${p.text} is null`)
async function* items() {
  for (let n = 0; n < 100; n++) yield { text: filler(400_000) }
  execMany = (await heap()) - before
}
await db.execMany(measure, items(), { commitEvery: 1000 })

await db.close()
console.log(JSON.stringify({ texts, transactions, stream, execMany }))
