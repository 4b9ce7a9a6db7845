import { connect } from 'tusq/pglite'
import { tryNotes } from '../../notes'

export async function GET() {
  return new Response(await tryNotes(connect()))
}
