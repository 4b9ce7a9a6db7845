// OpenTelemetry by its shape, so that tusq depends on none of its packages.

export type Attributes = Record<string, string | number>

/** What tusq uses of a span of OpenTelemetry. */
export interface Span {
  setAttribute(key: string, value: string | number): unknown
  setStatus(status: { code: number; message?: string }): unknown
  end(): void
}

/** What tusq uses of a `Tracer` of OpenTelemetry. */
export interface Tracer {
  startSpan(name: string, options?: object, context?: object): Span
  startActiveSpan<Result>(name: string, options: object, work: (span: Span) => Result): Result
  startActiveSpan<Result>(
    name: string,
    options: object,
    context: object,
    work: (span: Span) => Result,
  ): Result
}
