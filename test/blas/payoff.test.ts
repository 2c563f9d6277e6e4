// The policy for sharing short products, on simulated times.
import { describe, expect, test } from 'vitest';
import { Payoff } from '../../src/blas/gemm/payoff.ts';

describe('short products', () => {
  /** The time that 4000 products of 0.5 ms take, as a part of their time alone, when the i-th shared one takes `cost(i)`. */
  function relativeTime(payoff, cost, aloneMs = () => 0.5) {
    let total = 0;
    for (let product = 0, shared = 0; product < 4000; product++) {
      const isShared = payoff.allowsSharing();
      const ms = isShared ? cost(shared++) : aloneMs(product);
      if (isShared) payoff.ranShared(1000, ms);
      else payoff.ranAlone(1000, ms);
      total += ms;
    }
    return total / 2000;
  }

  /** The same, once pauses have had the time to grow to their longest. */
  function settledTime(payoff, cost, aloneMs) {
    for (let round = 0; round < 2; round++) relativeTime(payoff, cost, round === 0 ? aloneMs : undefined);
    return relativeTime(payoff, cost);
  }

  test('stop being shared while that loses time, and resume when it gains', () => {
    const payoff = new Payoff();
    expect(relativeTime(payoff, () => 0.25)).toBeLessThan(0.51);
    expect(settledTime(payoff, () => 1)).toBeLessThan(1.04);
    expect(relativeTime(payoff, () => 0.25)).toBeLessThan(0.55);
    expect(relativeTime(payoff, () => 0.25)).toBeLessThan(0.51);
  });

  test('pay for trials less and less, while sharing takes twice as long', () => {
    const payoff = new Payoff();
    const [first, second] = [0, 1].map(() => relativeTime(payoff, () => 1));
    expect(first).toBeLessThan(1.1);
    expect(second).toBeLessThan(first);
  });

  test('stay shared through stalls that cost less than sharing gains, and not through worse ones', () => {
    expect(relativeTime(new Payoff(), (i) => (i % 100 === 99 ? 4 : 0.25))).toBeLessThan(0.59);
    expect(settledTime(new Payoff(), (i) => (i % 4 === 3 ? 4 : 0.25))).toBeLessThan(1.07);
  });

  test('are not judged for long by a first time alone that was slow', () => {
    const aloneMs = (product) => (product < 10 ? 5 : 0.5);
    expect(settledTime(new Payoff(), () => 1, aloneMs)).toBeLessThan(1.05);
  });
});
