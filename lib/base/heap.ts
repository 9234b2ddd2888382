/** A priority queue of integers, highest first. Ties are broken in the same way in every run. */
export class MaxHeap {
  length = 0;
  #items = new Int32Array(16);
  #priorities = new Float64Array(16);

  push(item: number, priority: number): void {
    if (this.length === this.#items.length) this.#grow();
    const items = this.#items;
    const priorities = this.#priorities;
    let hole = this.length++;
    while (hole > 0 && priorities[(hole - 1) >> 1] < priority) {
      const parent = (hole - 1) >> 1;
      items[hole] = items[parent];
      priorities[hole] = priorities[parent];
      hole = parent;
    }
    items[hole] = item;
    priorities[hole] = priority;
  }

  pop(): number {
    const items = this.#items;
    const priorities = this.#priorities;
    const top = items[0];
    const last = --this.length;
    const priority = priorities[last];
    let hole = 0;
    for (let child = 1; child < last; child = 2 * hole + 1) {
      // Adding the comparison spares a branch that would be mispredicted half the time.
      child += Number(priorities[child + 1] > priorities[child]);
      if (priorities[child] <= priority) break;
      items[hole] = items[child];
      priorities[hole] = priorities[child];
      hole = child;
    }
    items[hole] = items[last];
    priorities[hole] = priority;
    return top;
  }

  #grow(): void {
    const items = new Int32Array(2 * this.length);
    const priorities = new Float64Array(2 * this.length);
    items.set(this.#items);
    priorities.set(this.#priorities);
    this.#items = items;
    this.#priorities = priorities;
  }
}
