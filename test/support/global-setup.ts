import type { TestProject } from 'vitest/node'
import { Server } from './server.js'

declare module 'vitest' {
  interface ProvidedContext {
    serverUrl: string
  }
}

export default async function setup(project: TestProject) {
  if (process.env.TEST_DATABASE_URL) {
    project.provide('serverUrl', process.env.TEST_DATABASE_URL)
    return undefined
  }
  const server = await (await Server.create()).start()
  project.provide('serverUrl', server.url)
  return () => server.remove()
}
