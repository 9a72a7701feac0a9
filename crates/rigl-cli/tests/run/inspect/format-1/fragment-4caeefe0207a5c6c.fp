!!ARBfp1.0
MOV result.color, program.env[2];
END
