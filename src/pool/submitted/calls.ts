// The promise calls: each is a batch with its own way of collecting results.
import { mergeErrors } from '../errors.ts';
import { type CallOptions, isIterable } from '../options.ts';
import { StopsOn } from '../shared/scope-node.ts';
import type { Definition } from '../tasks/definition.ts';
import { Batch, type Collector } from './batch.ts';
import type { Dispatcher } from './dispatcher.ts';
import { type Inputs, Source } from './source.ts';

export interface SubmittedCall {
  dispatcher: Dispatcher;
  definition: Definition;
  inputs: Inputs<unknown>;
  options: CallOptions;
}

/** Starts a batch. Where it `needsTotal`, a plain iterable is read to its end first. */
function start(
  { dispatcher, definition, inputs, options }: SubmittedCall,
  needsTotal: boolean,
  collector: Collector,
): void {
  const source = new Source(needsTotal && isIterable(inputs) && !Array.isArray(inputs) ? [...inputs] : inputs);
  new Batch(dispatcher, definition, source, options, collector).start();
}

/** Stores in place without leaving holes, which would make a large array a dictionary. */
function place<Value>(values: (Value | undefined)[], index: number, value: Value): void {
  while (values.length < index) values.push(undefined);
  values[index] = value;
}

export function submitAll(call: SubmittedCall): Promise<unknown[]> {
  return new Promise((resolve, reject) => {
    const results: unknown[] = [];
    let failure: Error | undefined;
    start(call, call.options.onProgress !== undefined, {
      stopsOn: StopsOn.failure,
      accept(batch, index, { failed, value }) {
        if (!failed) return place(results, index, value);
        failure = failure ? mergeErrors(failure, value as Error) : (value as Error);
        batch.abort(failure);
      },
      finish: (stop) => (stop ? reject(stop.reason) : resolve(results)),
    });
  });
}

export function submitAllSettled(call: SubmittedCall): Promise<PromiseSettledResult<unknown>[]> {
  return new Promise((resolve, reject) => {
    const results: PromiseSettledResult<unknown>[] = [];
    start(call, true, {
      stopsOn: StopsOn.nothing,
      accept(_batch, index, { failed, value }) {
        place(results, index, failed ? { status: 'rejected', reason: value } : { status: 'fulfilled', value });
      },
      finish(stop, total) {
        if (stop?.interrupted === false) return reject(stop.reason);
        for (let index = 0; index < total; index++) results[index] ??= { status: 'rejected', reason: stop?.reason };
        resolve(results);
      },
    });
  });
}

export function submitAny(call: SubmittedCall): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const errors: unknown[] = [];
    start(call, false, {
      stopsOn: StopsOn.success,
      needsEndingOrder: true,
      accept(batch, index, { failed, value }) {
        if (failed) return place(errors, index, value);
        resolve(value);
        batch.cancel({ reason: undefined, interrupted: true }, true);
      },
      finish(stop) {
        const why = errors.length === 0 ? 'there were no inputs' : `all ${errors.length} inputs failed`;
        reject(stop ? stop.reason : new AggregateError(errors, `task ${call.definition.name} had no success: ${why}`));
      },
    });
  });
}
