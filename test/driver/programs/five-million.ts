// Moves far more data than the heap that it is started with could hold.
import { column, Model, pg, sql } from 'tusq'
import { connect } from 'tusq/postgres'

class Reading extends Model('reading') {
  id = column(pg.int4)
  note = column(pg.text)
}

function* readings(start: number, end: number, padding: string) {
  for (let id = start; id < end; id++) yield { id, note: `reading ${id}${padding}` }
}

const db = connect(process.argv[2])
await db.exec(sql`create unlogged table reading (id int not null, note text not null)`)
const insert = sql.cache({ id: pg.int4, note: pg.text }, p => sql.insert(Reading).values(p))

const copied = await db.copyIn(Reading, readings(0, 5_000_000, ''))
const executed = await db.execMany(insert, readings(5_000_000, 5_200_000, '.'.repeat(1000)))
let streamed = 0
let sum = 0
for await (const { id } of db.stream(sql.select(Reading))) {
  streamed++
  sum += id
}
await db.close()
console.log(JSON.stringify({ copied, executed, streamed, sum }))
