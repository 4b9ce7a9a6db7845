import { sql } from 'tusq'
import { expect, test } from 'vitest'
import { untyped } from '../support/helpers.js'

test('a model of another copy of the package is refused with the cause', async () => {
  const copy = await import(untyped('../../src/model/model.js?copy'))
  class Stranger extends copy.Model('stranger') {}
  expect(() => sql.select(untyped(Stranger))).toThrow(/another copy of tusq/)
  expect(() => sql.select(untyped(class {}))).toThrow(/extends Model/)
})
