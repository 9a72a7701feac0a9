void main() { gl_FragColor = vec4(0, 1, 0, 1); }
