import fc from 'fast-check'
import { column, Model, pg, sql } from 'tusq'
import { createStatements } from 'tusq/schema'
import { expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { sampledTypes } from './arbitraries.js'

onBothDrivers('create extension citext', t => {
  test.each(sampledTypes)(
    '$name comes back as it went in, by every route',
    async ({ name, type, values }) => {
      // A table of its own, as a prepared statement must not change its types in a transaction.
      class Box extends Model(`holder ${name}`) {
        id = column(pg.int4)
        value = column(type)
      }
      const stored = sql
        .select(Box)
        .cols(b => b.value)
        .orderBy(b => b.id)
      const insertOne = sql.cache({ id: pg.int4, value: type }, p => sql.insert(Box).values(p))
      await t.db.exec(sql`drop type if exists "odd ""mood""" cascade`)
      await t.db.batch(createStatements([Box]))

      const property = fc.asyncProperty(
        fc.array(values, { minLength: 1, maxLength: 12 }),
        async list => {
          const rows = (route: number) =>
            list.map((value, index) => ({ id: route * 100 + index, value }))
          await t.db.transaction(async tx => {
            // An offset with seconds in the past, and with half hours today.
            await tx.exec(sql`truncate ${Box}; set local timezone = 'Asia/Kolkata'`)
            await tx.batch(rows(0).map(row => sql.insert(Box).values(row)))
            await tx.exec(sql.insert(Box).values(rows(1)))
            await tx.execMany(insertOne, rows(2))
            await tx.copyIn(Box, rows(3))

            const expected = [...list, ...list, ...list, ...list]
            const deep = sql.select().cols(() =>
              sql
                .select()
                .cols(() => stored.nested())
                .nestedOne(),
            )
            expect(await tx.all(stored)).toEqual(expected)
            expect(await tx.one(deep)).toEqual(expected)
          })
        },
      )
      await fc.assert(property, { numRuns: 8 })
    },
  )
})
