import { randomUUID } from 'node:crypto'
import postgres from 'postgres'

export interface EmptyDatabase {
  readonly url: string
  drop(): Promise<void>
}

/** Makes an empty database on this server. It needs no test runner. */
export async function createDatabaseOn(serverUrl: string): Promise<EmptyDatabase> {
  const name = `tusq_${randomUUID().replaceAll('-', '')}`
  const admin = postgres(serverUrl, { max: 1, onnotice: false })
  await admin.unsafe(`create database ${name} template template0 encoding 'UTF8' locale 'C'`)
  await admin.unsafe(`alter database ${name} set timezone = 'UTC'`)
  const url = new URL(serverUrl)
  url.pathname = name
  return {
    url: url.href,
    async drop() {
      await admin.unsafe(`drop database ${name} with (force)`)
      await admin.end()
    },
  }
}
