// The entries that need Node's types.
import { migrate } from 'tusq/migrate'
import { connect } from 'tusq/postgres'
import { checkModels } from 'tusq/schema'
import { isolate, sqlSerializer } from 'tusq/testing'

export const db = connect({ max: 2 })
export const tools = { migrate, checkModels, isolate, sqlSerializer }
