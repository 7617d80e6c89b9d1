import type { Place, Trace } from "./page";

/** A variable along a trace, as the steps at which it changes. */
export class Course {
  readonly steps: number[] = [];
  readonly values: (string | null)[] = [];

  constructor(
    readonly name: string,
    readonly place: Place | null,
  ) {}

  /** The last change at or before a step, or -1. */
  indexAt(step: number): number {
    let [low, high] = [0, this.steps.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.steps[middle] ?? 0) <= step) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }

  at(step: number): string | null {
    return this.values[this.indexAt(step)] ?? null;
  }
}

/** A trace, with the step that all its views are at. */
export class Run {
  readonly courses: Course[];
  readonly causes: Course[];
  readonly length: number;
  step: number;
  /** Only the variables that cause the failure are shown. */
  isFolded: boolean;
  private readonly watchers: (() => void)[] = [];

  constructor(
    readonly trace: Trace,
    start?: number,
  ) {
    this.courses = trace.variables.map((variable) => new Course(variable.name, variable.location));
    this.length = trace.steps.length;
    for (let step = 0; step < this.length; step++) {
      for (const [course, value] of this.changesAt(step)) {
        course.steps.push(step);
        course.values.push(value);
      }
    }
    this.causes = [
      ...new Set(
        trace.explanation?.causes.flatMap((cause) => this.courses.filter((course) => course.name === cause.name)),
      ),
    ];
    this.isFolded = this.causes.length > 0 && this.courses.length > 12;
    this.step = start ?? trace.explanation?.step ?? this.length - 1;
  }

  get shown(): Course[] {
    return this.isFolded ? this.causes : [...new Set([...this.causes, ...this.courses])];
  }

  changesAt(step: number): [Course, string | null][] {
    const changes = this.trace.steps[step]?.changes ?? [];
    return changes.flatMap<[Course, string | null]>((own, index) => {
      const course = index % 2 === 0 ? this.courses[Number(own)] : undefined;
      return course ? [[course, changes[index + 1] as string | null]] : [];
    });
  }

  /** The classes that mark a step in any view. */
  marks(step: number): string {
    return `${step === this.step ? " current" : ""}${step === this.trace.explanation?.step ? " breaks" : ""}${step >= (this.trace.loop ?? Infinity) ? " looping" : ""}`;
  }

  go(step: number): void {
    this.step = Math.max(0, Math.min(this.length - 1, step));
    this.watchers.forEach((watcher) => watcher());
  }

  /** After the last step of a lasso comes the first of its loop. */
  advance(): void {
    this.go(this.step + 1 < this.length ? this.step + 1 : (this.trace.loop ?? this.step));
  }

  watch(watcher: () => void): void {
    this.watchers.push(watcher);
    watcher();
  }
}
