#!/usr/bin/env node
import { run } from './run.js'

process.exitCode = await run(process.argv.slice(2), process.env, console)
// A module of models may have opened a connection of its own, which would keep the process alive.
process.stdout.write('', () => process.stderr.write('', () => process.exit()))
