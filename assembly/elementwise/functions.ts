// The elementary functions. Their polynomials are Taylor series, on ranges small enough for full precision.
import { Angle } from './angle';
import { Circular } from './circular';
import { Exponential } from './exponential';
import { Logarithm } from './logarithm';
import { Power } from './power';
import { Sweep } from './sweep';

class Pow {
  @inline of(x: v128, y: v128): v128 {
    return Power.pow(x, y);
  }
}
export function pow(): void {
  Sweep.heavy<Pow>(true);
}

class Cbrt {
  @inline of(x: v128, _: v128): v128 {
    return Power.cbrt(x);
  }
}
export function cbrt(): void {
  Sweep.heavy<Cbrt>(false);
}

class Exp {
  @inline of(x: v128, _: v128): v128 {
    return Exponential.exp(x);
  }
}
export function exp(): void {
  Sweep.heavy<Exp>(false);
}

class Expm1 {
  @inline of(x: v128, _: v128): v128 {
    return Exponential.expm1(x);
  }
}
export function expm1(): void {
  Sweep.heavy<Expm1>(false);
}

class Sinh {
  @inline of(x: v128, _: v128): v128 {
    return Exponential.sinh(x);
  }
}
export function sinh(): void {
  Sweep.heavy<Sinh>(false);
}

class Cosh {
  @inline of(x: v128, _: v128): v128 {
    return Exponential.cosh(x);
  }
}
export function cosh(): void {
  Sweep.heavy<Cosh>(false);
}

class Tanh {
  @inline of(x: v128, _: v128): v128 {
    return Exponential.tanh(x);
  }
}
export function tanh(): void {
  Sweep.heavy<Tanh>(false);
}

class Log {
  @inline of(x: v128, _: v128): v128 {
    return Logarithm.log(x);
  }
}
export function log(): void {
  Sweep.heavy<Log>(false);
}

class Log2 {
  @inline of(x: v128, _: v128): v128 {
    return Logarithm.log2(x);
  }
}
export function log2(): void {
  Sweep.heavy<Log2>(false);
}

class Log10 {
  @inline of(x: v128, _: v128): v128 {
    return Logarithm.log10(x);
  }
}
export function log10(): void {
  Sweep.heavy<Log10>(false);
}

class Log1p {
  @inline of(x: v128, _: v128): v128 {
    return Logarithm.log1p(x);
  }
}
export function log1p(): void {
  Sweep.heavy<Log1p>(false);
}

class Asinh {
  @inline of(x: v128, _: v128): v128 {
    return Logarithm.asinh(x);
  }
}
export function asinh(): void {
  Sweep.heavy<Asinh>(false);
}

class Acosh {
  @inline of(x: v128, _: v128): v128 {
    return Logarithm.acosh(x);
  }
}
export function acosh(): void {
  Sweep.heavy<Acosh>(false);
}

class Atanh {
  @inline of(x: v128, _: v128): v128 {
    return Logarithm.atanh(x);
  }
}
export function atanh(): void {
  Sweep.heavy<Atanh>(false);
}

class Sin {
  @inline of(x: v128, _: v128): v128 {
    return Circular.sin(x);
  }
}
export function sin(): void {
  Sweep.heavy<Sin>(false);
}

class Cos {
  @inline of(x: v128, _: v128): v128 {
    return Circular.cos(x);
  }
}
export function cos(): void {
  Sweep.heavy<Cos>(false);
}

class Tan {
  @inline of(x: v128, _: v128): v128 {
    return Circular.tan(x);
  }
}
export function tan(): void {
  Sweep.heavy<Tan>(false);
}

class Asin {
  @inline of(x: v128, _: v128): v128 {
    return Angle.asin(x);
  }
}
export function asin(): void {
  Sweep.heavy<Asin>(false);
}

class Acos {
  @inline of(x: v128, _: v128): v128 {
    return Angle.acos(x);
  }
}
export function acos(): void {
  Sweep.heavy<Acos>(false);
}

class Atan {
  @inline of(x: v128, _: v128): v128 {
    return Angle.atan(x);
  }
}
export function atan(): void {
  Sweep.heavy<Atan>(false);
}
