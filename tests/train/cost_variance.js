export default (p, { costs }) => p.gradient({ variance: costs });
