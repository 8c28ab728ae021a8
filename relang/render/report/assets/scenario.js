// The explorer's state: a time, and the events that have been set by hand.

class Scenario {
  constructor(model) {
    this.model = model;
    this.nodes = new Map(model.nodes.map((node) => [node.place, node]));
    this.events = model.nodes.filter((node) => "history" in node);
    this.reset();
    this.evaluate();
    this.baseline = this.chances;
  }

  reset() {
    this.stop = this.model.start;
    this.settings = new Map(); // from an event's number to its chances of having failed and of working
  }

  get isChanged() {
    return this.settings.size > 0 || this.stop !== this.model.start;
  }

  get hours() {
    return this.model.times[this.stop];
  }

  get timeText() {
    return this.hours === "inf" ? "the long run" : `${formatNumber(this.hours, 6)} h`;
  }

  evaluate() {
    const { decisions, histories, top } = this.model;
    const pairs = this.events.map((node, event) => {
      const history = histories[node.history];
      return this.settings.get(event) ?? history[history.length > 1 ? this.stop : 0];
    });
    const [failed, working] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
    this.chances = chancesOfLiterals(decisions, failed, working);
    this.importances = importances(decisions, this.nodes.get(top).literal, failed, working);
  }

  q(node) {
    return this.chances[node.literal];
  }

  r(node) {
    return this.chances[node.literal ^ 1];
  }

  baselineQ(node) {
    return this.baseline[node.literal];
  }

  text(letter, node, digits = this.model.digits) {
    const [q, r] = [this.q(node), this.r(node)];
    return letter === "Q" ? formatChance(q, r, digits) : formatChance(r, q, digits);
  }
}
