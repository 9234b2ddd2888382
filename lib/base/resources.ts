/** The part of `DisposableStack` that the core needs, since Node.js has it only from version 24. */
export class Resources implements Disposable {
  #held: Disposable[] = [];

  use<Resource extends Disposable>(resource: Resource): Resource {
    this.#held.push(resource);
    return resource;
  }

  /** Moves the resources to a new owner, so that this one's `using` does not dispose of them. */
  move(): Resources {
    const owner = new Resources();
    owner.#held = this.#held.splice(0);
    return owner;
  }

  /** Disposes of the resources in reverse order, and goes on if one of them throws. */
  [Symbol.dispose](): void {
    try {
      while (this.#held.length > 0) this.#held.pop()![Symbol.dispose]();
    } finally {
      if (this.#held.length > 0) this[Symbol.dispose]();
    }
  }
}
