// A colour map of five colours, evenly spaced from 0 to 1.
uniform vec3 ramp0;
uniform vec3 ramp1;
uniform vec3 ramp2;
uniform vec3 ramp3;
uniform vec3 ramp4;

vec3 ramp(float share) {
    vec4 past = clamp(4.0 * share - vec4(0.0, 1.0, 2.0, 3.0), 0.0, 1.0);
    return mix(mix(mix(mix(ramp0, ramp1, past.x), ramp2, past.y), ramp3, past.z), ramp4, past.w);
}

// The dye's opacity over the medium's own colour. The faintest dye fades to transparent.
float dye_cover(float share) {
    return smoothstep(0.0, 0.33, share);
}
